"""General MIP solvers on the same integer program, to compare with.

Building the model counts towards the time. Their bounds rest on floating-point tolerances, so the
tables show them as claims. What they choose is cut down to a set that fits exactly.
"""

import math
import time
from collections.abc import Callable
from typing import Any

import numpy as np
from ortools.linear_solver.python import model_builder_helper
from scipy.sparse import csr_matrix

import dm
from dm.arrays import Floats, mask_of
from dm.deadline import THREADS
from dm.formats.mip import linear_rows
from dm.search.greedy import fill, greedy

Claim = dict[str, Any] | None


class Program:
    """The usable edges, with profits and demands in whole units."""

    def __init__(self, instance: dm.Instance, time_limit: float | None) -> None:
        self._end = time.perf_counter() + (math.inf if time_limit is None else time_limit)
        self._instance, whole = instance, instance._problem
        self.problem = whole.minor(whole.usable)
        flat = linear_rows(self.problem)
        entries = flat.demand.astype(float), (flat.vertex, flat.edge)
        self.matrix = csr_matrix(entries, shape=(flat.num_vertices, flat.num_edges))
        self.limits, self.profit = flat.capacity.astype(float), flat.profit.astype(float)

    @property
    def seconds_left(self) -> float:
        return min(max(self._end - time.perf_counter(), 1e-3), 1e9)

    def claim(self, x: Floats, bound: float) -> Claim:
        edges = fill(self.problem, np.flatnonzero(x > 0.5))
        ids = self._instance._edges.at(self._instance._problem.usable[edges])
        return {
            "selected": ids,
            "bound": bound / self.problem.profit_scale if abs(bound) < 1e20 else None,
        }


def highs(instance: dm.Instance, seed: int, time_limit: float | None) -> Claim:
    """HiGHS through SciPy, which passes on no hint and no seed."""
    from scipy.optimize import Bounds, LinearConstraint, milp

    program = Program(instance, time_limit)
    if not len(program.profit):
        return {"selected": []}
    solved = milp(
        -program.profit,
        integrality=np.ones(len(program.profit), np.int64),
        bounds=Bounds(0, 1),
        constraints=LinearConstraint(program.matrix, ub=program.limits),
        options={"time_limit": program.seconds_left, "mip_rel_gap": 0},
    )
    return None if solved.x is None else program.claim(solved.x, -solved.mip_dual_bound)


def cpsat(instance: dm.Instance, seed: int, time_limit: float | None) -> Claim:
    """CP-SAT with as many workers as `auto` has threads, hinted with the greedy solution."""
    settings = f"num_workers: {THREADS} random_seed: {seed}"
    return _through_ortools(Program(instance, time_limit), "sat", settings)


def scip(instance: dm.Instance, seed: int, time_limit: float | None) -> Claim:
    """SCIP, hinted with the greedy solution."""
    settings = f"randomization/randomseedshift = {seed}\nlimits/gap = 0"
    return _through_ortools(Program(instance, time_limit), "scip", settings)


def _through_ortools(program: Program, name: str, settings: str) -> Claim:
    size, model = len(program.profit), model_builder_helper.ModelBuilderHelper()
    below = np.full(len(program.limits), -np.inf)
    model.fill_model_from_sparse_data(
        np.zeros(size), np.ones(size), program.profit, below, program.limits, program.matrix
    )
    model.set_maximize(True)
    hint = mask_of(greedy(program.problem), size).astype(float)
    for edge, taken in enumerate(hint.tolist()):
        model.set_var_integrality(edge, True)
        model.add_hint(edge, taken)
    solver = model_builder_helper.ModelSolverHelper(name)
    solver.set_solver_specific_parameters(settings)
    solver.set_time_limit_in_seconds(program.seconds_left)
    solver.solve(model)
    if not solver.has_solution():  # it keeps what it was given
        return program.claim(hint, math.inf)
    return program.claim(solver.variable_values(), solver.best_objective_bound())


PEERS: dict[str, Callable[..., Claim]] = {"cpsat": cpsat, "highs": highs, "scip": scip}
