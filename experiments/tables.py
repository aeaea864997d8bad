"""The table of runs, and its summary."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from dm import tolerances

from .measure import Row

FAILURES = ("broken", "error", "crashed")
ANSWERS = ("optimal", "feasible", "overloaded", "infeasible")
# The columns that say how a generated instance was drawn.
SETTINGS = ("size", "tightness", "demands", "profits", "layout", "small_share", "matroid")
OPTIONS = {
    "method": " ({})",
    "time_limit": " ({:g} s)",
    "epsilon": " (ε = {:.3g})",
    "work": " (work {:g})",
    "options": " ({})",
}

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
    "method": _TEXT,
    "time_limit": _REAL,
    "epsilon": _REAL,
    "work": _REAL,
    "options": _TEXT,
    "claimed_bound": _REAL,
    "cpu_seconds": _REAL,
    "peak_mb": _REAL,
    "hard_limit": _REAL,
    "version": _TEXT,
    "record": _TEXT,
    "digest": _TEXT,
    "trajectory": _TEXT,
    "message": _TEXT,
}


def tabulate(rows: Iterable[Row]) -> pd.DataFrame:
    """Return the rows as a table, with what they prove together about each integrality gap.

    The gap is LP / optimum, and the optimum lies between the best value and the best bound.
    """
    cells = [tuple(map(row.get, COLUMNS)) for row in rows]
    runs = pd.DataFrame(cells, columns=list(COLUMNS), dtype=object).astype(COLUMNS)
    packing = runs["problem"] == "packing"
    answers = answered(runs[packing])
    known = (
        answers.assign(proven=answers["status"] == "optimal")
        .groupby("digest")
        .agg(
            lp=("lp_bound", "min"),
            value=("value", "max"),
            bound=("bound", "min"),
            proven=("proven", "any"),
        )
    )
    high = ratios(known["lp"], known["value"])
    low = ratios(known["lp"], known[["lp", "bound"]].min(axis=1)).mask(known["proven"], high)
    gaps = {"integrality_gap": high.where(known["proven"]), "gap_low": low, "gap_high": high}
    digest = runs["digest"].where(packing)
    return runs.assign(**{name: digest.map(gap).astype(float) for name, gap in gaps.items()})


def ratios(above: "pd.Series[float]", below: "pd.Series[float]") -> "pd.Series[float]":
    """Divide. Nothing out of nothing is a perfect answer."""
    return (above / below).mask((above == 0) & (below == 0), 1.0)


def answered(runs: pd.DataFrame) -> pd.DataFrame:
    """Return the runs that gave a checked answer."""
    return runs[runs["status"].isin(ANSWERS)]


def told_apart(runs: pd.DataFrame, options: Iterable[str] = tuple(OPTIONS)) -> pd.DataFrame:
    """Add an option to the name of a solver that ran with several values, so none are pooled."""
    names = runs["solver"].astype(object)
    for option in options:
        if runs[option].isna().all():
            continue
        several = runs.groupby("solver")[option].transform("nunique", dropna=False) > 1
        suffix = runs[option].map(OPTIONS[option].format, na_action="ignore").astype(object)
        names = names + suffix.where(several & suffix.notna(), "")
    return runs.assign(solver=names)


def troubles(runs: pd.DataFrame) -> pd.DataFrame:
    """Return the runs with no answer, and any with a ratio above its guarantee, worst first."""
    # Only the rounding's guarantee is against the LP, and only it leaves a trace.
    over = (runs["problem"] == "packing") & runs["lp_solves"].notna()
    over &= runs["ratio"] * (1 - tolerances.GUARANTEE) > runs["guarantee"]
    runs = told_apart(runs).assign(
        status=runs["status"].mask(over, "broken"),
        message=runs["message"].mask(over, "The ratio is above the guarantee."),
    )
    rank = {status: place for place, status in enumerate([*FAILURES, "memory", "timeout"])}
    table = runs.loc[
        ~runs["status"].isin(ANSWERS),
        ["status", "solver", "instance", "seed", "seconds", "message", "record"],
    ]
    return table.sort_values("status", key=lambda status: status.map(rank), kind="stable")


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
