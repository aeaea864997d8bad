"""Tables as CSV, Markdown and LaTeX, in which users' names stay text."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd

import dm
from dm.formats.files import naming

from . import store
from .tables import COLUMNS, tabulate

# A spreadsheet would run a cell that begins so. An apostrophe in front makes it text.
_FORMULA = r"^(?=\s*[=+@-]|['\t\r])"
_LATEX = {
    **{mark: f"\\{mark}" for mark in "&%$#_{}"},
    **{mark: f"{{{mark}}}" for mark in "[]*`"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "ε": r"$\varepsilon$",
}


def load(out: str | Path) -> pd.DataFrame:
    """Return the table of the runs in a sweep's folder: of its records, or else ``runs.csv``."""
    runs, table = tabulate(store.rows(Path(out))), Path(out) / "runs.csv"
    if runs.empty and table.is_file():
        with naming(table):
            runs = _read_runs(table)
    if runs.empty:
        raise dm.InputError(f"{out}: this folder holds no runs")
    return runs.sort_values(
        ["family", "edges", "instance", "seed", "solver", "record"], ignore_index=True
    )


def _read_runs(path: Path) -> pd.DataFrame:
    text = [name for name, kind in COLUMNS.items() if kind == "object"]
    try:
        runs = pd.read_csv(
            path,
            dtype=dict.fromkeys(text, object),
            keep_default_na=False,
            na_values=[""],
        )
        for name in ("family", "instance", "solver", "status", "seconds"):
            if name not in runs:
                raise ValueError(f"it has no column {name}")
        runs = runs.reindex(columns=list(COLUMNS)).astype(COLUMNS)
    except (ValueError, TypeError) as error:
        raise dm.InputError(f"this is not a table of runs: {error}") from None
    runs[text] = runs[text].map(
        lambda cell: cell.removeprefix("'") if isinstance(cell, str) else None
    )
    return runs.fillna({"problem": "packing", "digest": runs["family"] + runs["instance"]}).astype(
        COLUMNS
    )


def as_csv(table: pd.DataFrame) -> str:
    """Return CSV in which no cell is a formula."""
    text = [name for name in table if not pd.api.types.is_numeric_dtype(table[name])]
    safe = {
        name: table[name].astype("string").str.replace(_FORMULA, "'", regex=True) for name in text
    }
    return table.assign(**{str(name): cells for name, cells in safe.items()}).to_csv(
        index=False, lineterminator="\n"
    )


def as_markdown(table: pd.DataFrame) -> str:
    """Return a pipe table."""
    head, *body = cells(table, lambda text: re.sub(r"[][\\`*_<>|&$~#!]", r"\\\g<0>", text))
    rule = ["---:" if numeric else "---" for numeric in numeric_columns(table)]
    return "".join(f"| {' | '.join(row)} |\n" for row in [head, rule, *body])


def as_latex(table: pd.DataFrame) -> str:
    """Return a ``tabular`` that needs no package."""
    head, *body = (
        " & ".join(row) + r" \\"
        for row in cells(table, lambda text: text.translate(str.maketrans(_LATEX)))
    )
    columns = "".join("r" if numeric else "l" for numeric in numeric_columns(table))
    lines = [rf"\begin{{tabular}}{{{columns}}}", r"\hline", head, r"\hline", *body, r"\hline"]
    return "\n".join([*lines, r"\end{tabular}", ""])


def numeric_columns(table: pd.DataFrame) -> list[bool]:
    """Say of each column whether it is aligned to the right."""
    return [pd.api.types.is_numeric_dtype(kind) for kind in table.dtypes]


def cells(table: pd.DataFrame, escape: Callable[[str], str]) -> list[list[str]]:
    """Return the header and the rows as they are shown to a reader."""

    def shown(cell: Any) -> str:
        if pd.isna(cell):
            return ""
        if isinstance(cell, float):
            return (
                f"{cell:.0f}"
                if abs(cell) >= 1e4
                else f"{cell:.4g}"
                if abs(cell) < 1
                else f"{cell:.5g}"
            )
        return escape(" ".join(str(cell).split()))

    head = [shown(str(name).replace("_", " ")) for name in table.columns]
    return [head, *(list(map(shown, row)) for row in table.itertuples(index=False))]
