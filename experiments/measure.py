"""One run: a solver on an instance, timed, checked, and turned into a row."""

import importlib
import math
from dataclasses import asdict
from typing import Any

import dm
from dm.compiled import clock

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
        "problem": solver._problem,
        "time_limit": solver.time_limit,
        "epsilon": solver.epsilon,
        **case.settings,
    }
    importlib.import_module("ortools.sat.python.cp_model")  # not on the first run's clock
    try:
        started = clock()
        result = solver._solve(case.instance, case.seed)
        row["seconds"] = clock() - started
        row |= (
            _base(solver, result) if isinstance(result, dm.Base) else _packing(case, solver, result)
        )
        row |= {"set_aside": len(result.set_aside), "message": " ".join(result.notes) or None}
        row |= asdict(result.trace) if result.trace else {}
        if errors := dm.check(case.instance, result).errors:
            row |= {"status": "broken", "message": "; ".join(errors)}
    except dm.GuaranteeError as error:
        row |= {"status": "broken", "message": str(error)}
    except dm.SolverError as error:
        row |= {"status": "error", "message": str(error)}
    except dm.InputError as error:  # the instance is not of a kind that this solver takes
        row |= {"status": "skipped", "message": str(error)}
    return row


def _packing(case: Case, solver: Solver, result: dm.Result) -> Row:
    row: Row = {"instance_class": result.classes[0], "paper_bound": result.paper_bound}
    if result.method != solver.method:  # its fallback's value would pass for the method's own
        return row | {"status": "timeout"}
    lp_bound = result.lp_bound
    if lp_bound is None:
        lp_bound = dm.solve(case.instance, "rounding", solver.time_limit).lp_bound
    return row | {
        "status": result.status,
        "value": result.value,
        "lp_bound": lp_bound,
        "bound": result.bound,
        "ratio": None if lp_bound is None else ratio(lp_bound, result.value),
        "guarantee": result.guarantee,
        "rule": result.rule,
        "width": result.width,
        "states": result.states,
    }


def _base(solver: Solver, base: dm.Base) -> Row:
    row: Row = {"status": base.status, "lp_bound": base.lp_bound, "bound": base.bound}
    if base.cost is None:
        return row
    shown = base.repaired if solver.method == "base_repair" else base
    if shown is None or shown.cost is None:
        return row | {"status": "unknown"}
    return row | {
        "status": shown.status,
        "value": shown.cost,
        "cost_ratio": None if base.lp_bound is None else ratio(shown.cost, base.lp_bound),
        "congestion": shown.congestion,
        "guarantee": shown.guarantee,
    }


def ratio(bound: float, value: float) -> float:
    """Return ``bound / value``. Nothing out of nothing is a perfect answer."""
    if not value:
        return math.inf if bound else 1.0
    return bound / value
