"""Taking edges in a fixed order, each if it still fits."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from dm.arrays import Floats, Indices, Integers, Mask, ascending, descending, indices, mask_of
from dm.compiled import compiled_when_large
from dm.problem import Problem


def fill(problem: Problem, order: Indices) -> Indices:
    """Go through ``order`` and keep each edge that leaves the set feasible."""
    flat = problem.flattened()
    arrays = flat.start, flat.vertex, flat.demand, flat.capacity.copy()
    if problem.matroid.groups() is not None:
        return np.sort(order[take_fitting(order, *arrays)])
    start, vertex, demand, room = (array.tolist() for array in arrays)
    add = problem.matroid.grower()
    kept = []
    for edge in order.tolist():
        ends = range(start[edge], start[edge + 1])
        if all(demand[end] <= room[vertex[end]] for end in ends) and add(edge):
            kept.append(edge)
            for end in ends:
                room[vertex[end]] -= demand[end]
    return indices(sorted(kept))


@compiled_when_large
def take_fitting(
    order: Indices, start: Indices, vertex: Indices, demand: Integers, room: Integers
) -> Mask:
    """Mark the positions of ``order`` whose edge still fits, and take the demands off ``room``."""
    taken = np.ones(len(order), np.bool_)
    for position in range(len(order)):
        ends = range(start[order[position]], start[order[position] + 1])
        for end in ends:
            if demand[end] > room[vertex[end]]:
                taken[position] = False
                break
        else:
            for end in ends:
                room[vertex[end]] -= demand[end]
    return taken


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
    return edges[ascending(cost[edges] / problem.profit[edges].astype(np.float64))]
