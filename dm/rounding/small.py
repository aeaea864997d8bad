"""Pruning when every demand is at most epsilon times its vertex's capacity."""

from fractions import Fraction

import numpy as np

from dm.arrays import Indices, Mask
from dm.classes import smallness
from dm.problem import Problem
from dm.rounding.relaxed_set import RelaxedSet
from dm.search.greedy import fill


def small_factor(problem: Problem) -> Fraction | None:
    """Return the ratio that `prune_small` proves if eps < 1/k^2: (1 + k eps) / (1 - k^2 eps)."""
    epsilon, k = smallness(problem), problem.arity
    return (1 + k * epsilon) / (1 - k * k * epsilon) if k * k * epsilon < 1 else None


def prune_small(relaxed: RelaxedSet) -> Indices:
    """Return a feasible subset worth at least ``1 / small_factor`` of ``relaxed``.

    Each overloaded vertex gives up edges by rising profit per demand until it fits. The proof
    is in docs/proofs.md. For small eps, the factor is well within the paper's 1 + O(eps^(1/3)).
    """
    return shed(relaxed.problem, relaxed.problem.demand > 0)


def shed(problem: Problem, droppable: Mask) -> Indices:
    """Drop edges at their marked ends, by rising profit per demand, until each vertex fits."""
    excess = (problem.load(np.arange(problem.num_edges)) - problem.capacity).tolist()
    edge, vertex = problem.edge.tolist(), problem.vertex.tolist()
    demand, profit = problem.demand.tolist(), problem.profit.tolist()
    start = problem.start.tolist()
    ends = [
        end for end in np.flatnonzero(droppable).tolist() if demand[end] and excess[vertex[end]] > 0
    ]
    # The quotients, multiplied by this and rounded down, are still in their exact order.
    precision = max(demand, default=0) ** 2
    kept = np.ones(problem.num_edges, dtype=np.bool_)
    for end in sorted(ends, key=lambda end: profit[edge[end]] * precision // demand[end]):
        if excess[vertex[end]] > 0 and kept[edge[end]]:
            kept[edge[end]] = False
            for other in range(start[edge[end]], start[edge[end] + 1]):
                excess[vertex[other]] -= demand[other]
    return np.flatnonzero(kept)


def prune_small_randomly(relaxed: RelaxedSet, rng: np.random.Generator) -> Indices:
    """Return a feasible subset that holds each edge with probability at least 1 - 37 eps^(1/3).

    Each edge is passed over with probability eps^(1/3). The others are taken while they fit.
    """
    problem = relaxed.problem
    sampled = rng.random(problem.num_edges) >= float(smallness(problem)) ** (1 / 3)
    return fill(problem, np.flatnonzero(sampled))
