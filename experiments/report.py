"""`dm-report`: one HTML page on a sweep, with its tables and figures as files too."""

import argparse
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

import dm
from dm.formats.files import naming, write_text

from .export import as_csv, as_latex, as_markdown, cells, load
from .page import Page
from .plots.intervals import plot_ratio_intervals
from .plots.profiles import plot_cactus, plot_profiles
from .plots.progress import plot_progress
from .publish import PLOTS, write_figure
from .regressions import compare
from .statistics import SHIFT, paired_tests, ratio_intervals, summarize_solvers
from .store import load_record
from .tables import FAILURES, summarize, summarize_bases, told_apart, troubles

_MOST_PRINTED = 40


def main(arguments: Sequence[str] | None = None) -> int:
    """Exit 1 on a regression against the other sweep, and 2 on bad input."""
    parser = argparse.ArgumentParser(
        prog="dm-report", description="Write DIR/report.html.", allow_abbrev=False
    )
    parser.add_argument("folder", metavar="DIR", type=Path, help="the folder of a sweep")
    parser.add_argument("--against", metavar="OTHER", type=Path, help="an earlier sweep")
    parser.add_argument(
        "--tolerance",
        type=float,
        default=0.01,
        metavar="T",
        help="the share by which a run with a time limit may lose (0.01)",
    )
    parser.add_argument(
        "--slowdown",
        type=float,
        default=1.5,
        metavar="F",
        help="the factor by which a solver may slow down on a family (1.5)",
    )
    options = parser.parse_args(arguments)
    try:
        runs, changes = load(options.folder), None
        if options.against is not None:
            changes = compare(runs, load(options.against), options.tolerance, options.slowdown)
            _print_changes(changes)
        with naming(options.folder):
            _Report(runs, options.folder).write(changes)
    except dm.InputError as error:
        print(f"dm-report: error: {error}", file=sys.stderr)
        return 2
    print(f"Report: {options.folder / 'report.html'}")
    return int(changes is not None and (changes["change"] == "worse").any())


def _count_changes(changes: pd.DataFrame) -> str:
    counts = changes["change"].value_counts()
    return ", ".join(f"{counts.get(kind, 0)} {kind}" for kind in ("worse", "better", "missing"))


def _print_changes(changes: pd.DataFrame) -> None:
    shown = changes.groupby("change").head(_MOST_PRINTED)
    for change, measure, solver, family, instance, _, before, after in cells(shown, str)[1:]:
        print(
            f"{change}: {solver} on {instance or family}: {measure} {before} -> {after or 'no run'}"
        )
    print(f"{_count_changes(changes)}.")


class _Report:
    def __init__(self, runs: pd.DataFrame, out: Path) -> None:
        self._runs, self._out, self._files = runs, out, out / "report"
        self._page = Page(f"Sweep report: {out.resolve().name}")

    def write(self, changes: pd.DataFrame | None) -> None:
        runs, page = self._runs, self._page
        self._files.mkdir(exist_ok=True)
        self._failures()
        if changes is not None:
            page.heading("Against the other sweep")
            worse = (changes["change"] == "worse").any()
            page.paragraph(f"{_count_changes(changes)}.", "bad" if worse else "good")
            self._table("changes", changes)
        if (runs["problem"] == "packing").any():
            self._packing()
        if len(bases := summarize_bases(runs)):
            page.heading("Min-cost bases")
            self._table("bases", bases)
        page.heading("Trends")
        for name, (plot, column) in PLOTS.items():
            varies = {"ratio_by_tightness": "tightness", "ratio_by_size": "edges"}.get(name)
            if (
                name != "bounds"
                and runs[column].notna().any()
                and (not varies or runs[varies].nunique() > 1)
            ):
                self._figure(name, plot)
        self._provenance()
        write_text(self._out / "report.html", page.html())

    def _failures(self) -> None:
        runs, table = self._runs, troubles(self._runs)
        self._page.heading("Failures and broken guarantees")
        counts = [f"{count:,} {status}" for status, count in table["status"].value_counts().items()]
        text = f"{len(runs) - len(table):,} of {len(runs):,} runs gave a checked answer. "
        text += f"The others: {', '.join(counts)}." if counts else "No guarantee was broken."
        self._page.paragraph(text, "bad" if table["status"].isin(FAILURES).any() else "good")
        self._table("failures", table)

    def _packing(self) -> None:
        runs, page = self._runs, self._page
        page.heading("Summary")
        page.paragraph(
            "The last three columns are on the compared instances, which every solver ran on. "
            "Share is the value over the best that any solver found, and 0 with no answer. sgm is "
            f"the geometric mean time, shifted by {SHIFT} s. A run with no answer is charged its "
            "time limit or the slowest run on its instance, whichever is longer."
        )
        self._table("solvers", summarize_solvers(runs))
        page.paragraph(
            "By family: ratio is the LP optimum over the value. Max gap is the largest integrality "
            "gap (LP over optimum) that is proven, and max gap high an upper limit on all of them."
        )
        self._table("families", summarize(runs))
        page.heading("Ratios against bounds")
        self._figure("bounds", PLOTS["bounds"][0])
        self._figure("ratio_intervals", plot_ratio_intervals)
        self._table("ratios", ratio_intervals(runs))
        page.heading("Solver against solver")
        self._figure("profiles", plot_profiles)
        self._figure("cactus", plot_cactus)
        self._figure("progress", plot_progress)
        if len(tests := paired_tests(runs)):
            page.paragraph(
                "Wilcoxon's signed-rank test on the instances that both solvers ran on. A p holm "
                "below 0.05 is significant, allowing for all the tests of the table."
            )
            self._table("tests", tests)

    def _provenance(self) -> None:
        """List each version of each solver, with where one of its runs came from."""
        runs, rows = told_apart(self._runs), []
        for (solver, version), part in runs.groupby(["solver", "version"]):
            row = {"solver": solver, "code_version": version, "runs": len(part)}
            with suppress(dm.InputError):
                origin = load_record(
                    self._out, str(part.nsmallest(1, "edges")["record"].item())
                ).provenance
                row |= {key: origin[key] for key in ("date", "commit", "processor", "python")}
                row |= {name: origin["packages"].get(name) for name in ("ortools", "scipy")}
            rows.append(row)
        if rows:
            self._page.heading("Provenance")
            if len(rows) > runs["solver"].nunique():
                self._page.paragraph(
                    "A solver's runs come from several versions of its code.", "bad"
                )
            self._table("provenance", pd.DataFrame(rows))

    def _table(self, name: str, table: pd.DataFrame) -> None:
        for suffix, render in (("csv", as_csv), ("md", as_markdown), ("tex", as_latex)):
            write_text(self._files / f"{name}.{suffix}", render(table))
        if len(table):
            self._page.table(table, f"report/{name}.csv")

    def _figure(self, name: str, plot: Callable[[pd.DataFrame], Figure]) -> None:
        figure = plot(self._runs)
        description = f"{figure.get_suptitle()}. {figure.get_supxlabel()}"
        self._page.picture(write_figure(figure, self._files / name), description)
