"""One run: a solver on an instance, timed, checked, and turned into a row."""

import importlib
import math
import time
from dataclasses import asdict
from typing import Any

import dm

from .families.case import Case
from .solver import Solver

Row = dict[str, Any]


def measure(case: Case, solver: Solver) -> Row:
    """Return the run's row. A run that fails gets a status and a message, and no exception."""
    row: Row = {
        "family": case.family,
        "instance": case.name,
        "edges": len(case.instance.edge_ids),
        "vertices": len(case.instance.vertex_ids),
        "seed": case.seed,
        "solver": solver._label,
        "time_limit": solver.time_limit,
        **case.settings,
    }
    importlib.import_module("ortools.sat.python.cp_model")  # not on the first run's clock
    try:
        started = time.perf_counter()
        result = solver._solve(case.instance, case.seed)
        row["seconds"] = time.perf_counter() - started
        row |= _outcome(case, solver, result)
    except dm.GuaranteeError as error:
        row |= {"status": "broken", "message": str(error)}
    except dm.SolverError as error:
        row |= {"status": "error", "message": str(error)}
    except dm.InputError as error:  # the instance is not of a kind that this solver takes
        row |= {"status": "skipped", "message": str(error)}
    return row


def _outcome(case: Case, solver: Solver, result: dm.Result) -> Row:
    row: Row = {
        "instance_class": result.classes[0],
        "paper_bound": result.paper_bound,
        "set_aside": len(result.set_aside),
        "message": " ".join(result.notes) or None,
    }
    if result.method != solver.method:  # its fallback's value would pass for the method's own
        return row | {"status": "timeout"}
    verdict = dm.check(case.instance, result)
    lp_bound = result.lp_bound
    if lp_bound is None:
        lp_bound = dm.solve(case.instance, "rounding", solver.time_limit).lp_bound
    row |= {
        "status": result.status,
        "value": result.value,
        "lp_bound": lp_bound,
        "bound": result.bound,
        "ratio": None if lp_bound is None else ratio(lp_bound, result.value),
        "guarantee": result.guarantee,
        "rule": result.rule,
        **(asdict(result.trace) if result.trace else {}),
    }
    return row if verdict.ok else row | {"status": "broken", "message": "; ".join(verdict.errors)}


def ratio(bound: float, value: float) -> float:
    """Return ``bound / value``. Nothing out of nothing is a perfect answer."""
    if not value:
        return math.inf if bound else 1.0
    return bound / value
