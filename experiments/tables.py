"""The table of runs, and its summary."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from .measure import Row, ratio

FAILURES = ("broken", "error")
ANSWERS = ("optimal", "feasible", "overloaded", "infeasible")
# The columns that say how a generated instance was drawn.
SETTINGS = ("size", "tightness", "demands", "profits", "layout", "small_share", "matroid")
_OPTIONS = {"time_limit": " ({:g} s)", "epsilon": " (ε = {:.3g})"}

_TEXT, _COUNT, _REAL = "object", "Int64", "float64"
COLUMNS = {
    "family": _TEXT,
    "instance": _TEXT,
    "edges": "int64",
    "seed": "int64",
    "solver": _TEXT,
    "status": _TEXT,
    "value": _REAL,
    "lp_bound": _REAL,
    "bound": _REAL,
    "ratio": _REAL,
    "guarantee": _REAL,
    "paper_bound": _REAL,
    "seconds": _REAL,
    "instance_class": _TEXT,
    "integrality_gap": _REAL,
    "gap_low": _REAL,
    "gap_high": _REAL,
    "problem": _TEXT,
    "cost_ratio": _REAL,
    "congestion": _REAL,
    "rule": _TEXT,
    "lp_solves": _COUNT,
    "vertices_dropped": _COUNT,
    "relaxed_value": _REAL,
    "relaxed_overload": _REAL,
    "width": _COUNT,
    "states": _COUNT,
    "set_aside": _COUNT,
    "vertices": _COUNT,
    "arity": _COUNT,
    "size": _COUNT,
    "tightness": _REAL,
    "demands": _TEXT,
    "profits": _TEXT,
    "layout": _TEXT,
    "small_share": _REAL,
    "matroid": _TEXT,
    "time_limit": _REAL,
    "epsilon": _REAL,
    "digest": _TEXT,
    "message": _TEXT,
}


def tabulate(rows: Sequence[Row]) -> pd.DataFrame:
    """Return the rows as a table, with what they prove together about each integrality gap."""
    rows = [{"problem": "packing", **row} for row in rows]
    by_instance: dict[str, list[Row]] = {}
    for row in rows:
        if row["status"] in ANSWERS and row["problem"] == "packing":
            by_instance.setdefault(row["digest"], []).append(row)
    gaps = {digest: _gap(answers) for digest, answers in by_instance.items()}
    filled = [
        row | (gaps.get(row["digest"], {}) if row["problem"] == "packing" else {}) for row in rows
    ]
    return pd.DataFrame(filled, columns=list(COLUMNS)).astype(COLUMNS)


def _gap(answers: list[Row]) -> Row:
    """The gap is LP / optimum, and the optimum lies between the best value and the best bound."""
    lp_bounds = [row["lp_bound"] for row in answers if row["lp_bound"] is not None]
    if not lp_bounds:
        return {}
    lp_bound, value = min(lp_bounds), max(row["value"] for row in answers)
    proven = any(row["status"] == "optimal" for row in answers)
    bound = value if proven else min(lp_bound, *(row["bound"] for row in answers))
    return {
        "integrality_gap": ratio(lp_bound, value) if proven else None,
        "gap_low": ratio(lp_bound, bound),
        "gap_high": ratio(lp_bound, value),
    }


def answered(runs: pd.DataFrame) -> pd.DataFrame:
    """Return the runs that gave a checked answer."""
    return runs[runs["status"].isin(ANSWERS)]


def told_apart(runs: pd.DataFrame, options: Iterable[str] = tuple(_OPTIONS)) -> pd.DataFrame:
    """Add an option to the name of a solver that ran with several values, so none are pooled."""
    names = runs["solver"].astype(object)
    for option in options:
        several = runs.groupby("solver")[option].transform("nunique", dropna=False) > 1
        suffix = runs[option].map(_OPTIONS[option].format, na_action="ignore").astype(object)
        names = names + suffix.where(several & suffix.notna(), "")
    return runs.assign(solver=names)


def summarize(runs: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each family, class and solver that maximises profit.

    ``unanswered`` counts the runs that failed, timed out or were skipped. They are in no other
    figure. ``max_gap`` is over the ``gaps_proven`` runs whose instance has a proven optimum, and
    ``max_gap_high`` bounds the integrality gap of every instance from above.
    """
    runs = told_apart(runs[runs["problem"] == "packing"])
    done = runs["status"].isin(ANSWERS)
    measured = ["ratio", "guarantee", "seconds", "integrality_gap", "gap_high"]
    known = runs.groupby("digest")["instance_class"].transform("first")
    table = runs.assign(
        instance_class=known.fillna("unknown"),
        unanswered=~done,
        optimal=runs["status"] == "optimal",
        **{name: runs[name].where(done, np.nan) for name in measured},
    )
    return table.groupby(["family", "instance_class", "solver"], as_index=False).agg(
        runs=("status", "size"),
        optimal=("optimal", "sum"),
        unanswered=("unanswered", "sum"),
        mean_ratio=("ratio", "mean"),
        max_ratio=("ratio", "max"),
        guarantee=("guarantee", "max"),
        paper_bound=("paper_bound", "max"),
        gaps_proven=("integrality_gap", "count"),
        max_gap=("integrality_gap", "max"),
        max_gap_high=("gap_high", "max"),
        median_seconds=("seconds", "median"),
    )


def summarize_bases(runs: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each family, matroid and solver of min-cost bases."""
    runs = told_apart(runs[runs["problem"] == "base"])
    done = runs["status"].isin(ANSWERS)
    table = runs.assign(
        matroid=runs["matroid"].fillna("own"),
        fitting=runs["status"].isin(["optimal", "feasible"]),
        infeasible=runs["status"] == "infeasible",
        unanswered=~done,
        **{
            name: runs[name].where(done, np.nan) for name in ("cost_ratio", "congestion", "seconds")
        },
    )
    return table.groupby(["family", "matroid", "solver"], as_index=False).agg(
        runs=("status", "size"),
        fitting=("fitting", "sum"),
        infeasible=("infeasible", "sum"),
        unanswered=("unanswered", "sum"),
        mean_cost_ratio=("cost_ratio", "mean"),
        max_cost_ratio=("cost_ratio", "max"),
        max_congestion=("congestion", "max"),
        guarantee=("guarantee", "max"),
        median_seconds=("seconds", "median"),
    )
