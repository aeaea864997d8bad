"""LP-M: the most profit within the capacities and the matroid's rank rows."""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple, TypeVar

import numpy as np
from scipy.sparse import coo_array, csr_array, vstack

from dm import tolerances
from dm.arrays import Floats, Mask, indices
from dm.certificate import price_bound
from dm.deadline import Deadline
from dm.errors import SolverError
from dm.lp.glop import SETTINGS, Glop, NumericalError
from dm.matroids.interface import RankRow
from dm.problem import Problem

_T = TypeVar("_T")


class Attempt(NamedTuple):
    """GLOP's settings, and the share of each capacity that the LP may use."""

    settings: str
    room: float


class Optimum(NamedTuple):
    """An optimal extreme point, the vertex prices, and the bound that they prove."""

    x: Floats
    prices: Floats
    bound: Fraction


def with_retries(step: Callable[[Attempt], _T]) -> _T:
    """Run ``step`` under one setting after another until floating point holds up."""
    for room in (1, 1 - tolerances.SHRINK):
        for settings in SETTINGS:
            try:
                return step(Attempt(settings, room))
            except NumericalError as error:
                cause = error
    raise SolverError(f"the LP failed under every setting; the last time, {cause}")


def solve_lp(problem: Problem, enforced: Mask, attempt: Attempt, deadline: Deadline) -> Optimum:
    """Solve LP-M with the capacity rows of the ``enforced`` vertices only."""
    vertices = np.flatnonzero(enforced & (problem.load_of_ends(problem.demand > 0) > 0))
    # A row is divided by its capacity, or by a demand that exceeds what is left of the capacity.
    row_scale = problem.capacity.astype(np.float64)
    np.maximum.at(row_scale, problem.vertex, problem.demand.astype(np.float64))
    row_scale = np.maximum(row_scale, 1)
    demands = coo_array(
        (
            problem.demand.astype(np.float64) / row_scale[problem.vertex],
            (problem.vertex, problem.edge),
        ),
        shape=(problem.num_vertices, problem.num_edges),
    ).tocsr()[vertices]
    capacities = (problem.capacity.astype(np.float64) / row_scale)[vertices] * attempt.room
    rows = problem.matroid.rows()
    profit_unit = float(max(problem.profit.max(initial=0), 1))
    objective = problem.profit.astype(np.float64) / profit_unit

    x, duals = Glop(
        objective,
        csr_array(vstack([demands, _incidence(rows, problem.num_edges)])),
        np.concatenate([capacities, [row.rank for row in rows]]),
        attempt.settings,
    ).solve(deadline)

    prices = np.zeros(problem.num_vertices)
    prices[vertices] = np.maximum(duals[: len(vertices)], 0) / row_scale[vertices]
    prices *= profit_unit / problem.profit_scale * problem.demand_scale
    bound = price_bound(problem, prices)
    scaled_bound = float(bound * problem.profit_scale) / profit_unit
    allowed = (tolerances.DUALITY_GAP + 1 - attempt.room) * max(scaled_bound, 1)
    if scaled_bound - objective @ x > allowed:
        raise NumericalError("the prices did not prove the point optimal")
    return Optimum(x, prices, bound)


def _incidence(rows: list[RankRow], size: int) -> csr_array:
    columns = np.concatenate([indices(), *(row.edges for row in rows)])
    start = np.cumsum([0, *(len(row.edges) for row in rows)])
    return csr_array((np.ones(len(columns)), columns, start), shape=(len(rows), size))
