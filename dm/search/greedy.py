"""Taking edges in a fixed order, each if it still fits."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from dm.arrays import Floats, Indices, descending, indices, mask_of
from dm.problem import Problem


def fill(problem: Problem, order: Indices) -> Indices:
    """Go through ``order`` and keep each edge that leaves the set feasible."""
    start, vertex = problem.start.tolist(), problem.vertex.tolist()
    demand, room = problem.demand.tolist(), problem.capacity.tolist()
    add = problem.matroid.grower()
    kept = []
    for edge in order.tolist():
        ends = range(start[edge], start[edge + 1])
        for end in ends:
            if demand[end] > room[vertex[end]]:
                break
        else:
            if add(edge):
                kept.append(edge)
                for end in ends:
                    room[vertex[end]] -= demand[end]
    return indices(sorted(kept))


def greedy(problem: Problem) -> Indices:
    """Fill by falling profit over relative demand, summed over an edge's ends."""
    return refill(problem, indices())


def refill(problem: Problem, kept: Indices, prices: Floats | None = None) -> Indices:
    """Add to a feasible set as `greedy` does, or by falling profit over the price of demands."""
    relative = np.bincount(problem.edge, problem.relative_demand, problem.num_edges)
    order = _by_density(problem, relative if prices is None else problem.charge(prices))
    return fill(problem, np.concatenate([kept, order[~mask_of(kept, problem.num_edges)[order]]]))


def _by_density(problem: Problem, cost: NDArray[Any]) -> Indices:
    edges = np.flatnonzero(problem.profit > 0)
    edges = edges[descending(problem.profit[edges])]
    return edges[np.argsort(cost[edges] / problem.profit[edges].astype(np.float64), kind="stable")]
