"""From a table of runs to the files of a sweep's folder and the text on the terminal."""

from pathlib import Path

import pandas as pd
from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from dm.formats.files import naming, write_text

from .plots.bounds import plot_bounds
from .plots.trends import plot_ratio_by_size, plot_ratio_by_tightness, plot_time_by_size
from .tables import ANSWERS, summarize

_PLOTS = {
    "bounds": plot_bounds,
    "ratio_by_size": plot_ratio_by_size,
    "ratio_by_tightness": plot_ratio_by_tightness,
    "time_by_size": plot_time_by_size,
}
_HEADINGS = ["runs", "mean\nratio", "max\nratio", "paper\nbound", "max\ngap", "median\nsec."]


def write_tables(runs: pd.DataFrame, out: Path) -> None:
    """Write ``runs.csv`` and ``summary.csv``."""
    with naming(out):
        write_text(out / "runs.csv", runs.to_csv(index=False, lineterminator="\n"))
        write_text(out / "summary.csv", summarize(runs).to_csv(index=False, lineterminator="\n"))


def write_plots(runs: pd.DataFrame, out: Path) -> None:
    """Write every figure to ``plots``, as PNG and as PDF."""
    with naming(out):
        (out / "plots").mkdir(exist_ok=True)
        for name, plot in _PLOTS.items():
            figure = plot(runs)
            for suffix in ("png", "pdf"):
                figure.savefig(out / "plots" / f"{name}.{suffix}", dpi=150)


def print_summary(runs: pd.DataFrame, console: Console) -> None:
    """Print the summary, narrow enough for 80 columns."""
    table = Table(box=box.SIMPLE_HEAD, padding=0, show_edge=False)
    for heading in ("family", "class", "solver"):
        table.add_column(heading, overflow="fold")
    for heading in _HEADINGS:
        table.add_column(heading, justify="right", no_wrap=True)
    for row in summarize(runs).to_dict("records"):
        proven = row["max_gap"] == row["max_gap_high"]
        cells = [
            row["family"],
            row["instance_class"],
            row["solver"],
            f"{row['runs'] - row['unanswered']}/{row['runs']}"
            if row["unanswered"]
            else row["runs"],
            _figure(row["mean_ratio"], "{:.3f}"),
            _figure(row["max_ratio"], "{:.3f}"),
            _figure(row["paper_bound"], "{:.3g}"),
            _figure(row["max_gap_high"], "{:.3f}" if proven else "<={:.3f}"),
            _figure(row["median_seconds"], "{:.3f}"),
        ]
        table.add_row(*(Text(str(cell)) for cell in cells))
    console.print(table)
    console.out("ratio = LP / value. gap = LP / optimum; <= marks an upper limit on it.")
    for status, count in runs.loc[~runs["status"].isin(ANSWERS), "status"].value_counts().items():
        console.out(f"{count} run(s) ended as {status}: see the message column of runs.csv.")


def _figure(value: float, pattern: str) -> str:
    return "-" if pd.isna(value) else pattern.format(value)
