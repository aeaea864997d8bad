"""Proving a lower bound on an integrality gap, in rational arithmetic."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

import dm
from dm.arrays import indices
from dm.lp.glop import maximise_dense

from .target import MOST_EDGES

_GRID = 10**9


class Gap(NamedTuple):
    """The value of a feasible LP point, and the optimum."""

    lp_value: Fraction
    optimum: Fraction

    @property
    def ratio(self) -> Fraction:
        """The integrality gap is at least this."""
        return self.lp_value / self.optimum if self.optimum else Fraction(1)


def verify_gap(instance: dm.Instance, point: Sequence[Any]) -> Gap:
    """Check an LP point against every row, and find the optimum among all subsets.

    ``point`` has a fraction for each edge, such as ``"2/3"``. A point that is not feasible raises
    `dm.InputError`.
    """
    problem, x = instance._problem, [Fraction(share) for share in point]
    rows, feasible = _rows_and_sets(instance)
    if len(x) != problem.num_edges or any(share < 0 for share in x):
        raise dm.InputError("the point needs a share of at least 0 for each edge")
    if any(_dot(row, x) > limit for row, limit in rows):
        raise dm.InputError("the point breaks a capacity or a rank row")
    value = _dot(problem.profit.tolist(), x) / problem.profit_scale
    return Gap(value, max(problem.value(indices(edges)) for edges in feasible))


def rational_point(instance: dm.Instance) -> list[str]:
    """Return an LP point that is exactly feasible, and all but optimal."""
    rows, profit = _rows_and_sets(instance)[0], instance._problem.profit.astype(float)
    matrix = np.array([np.array(row, float) / (limit or 1) for row, limit in rows])
    limits = np.array([min(limit, 1) for _, limit in rows], float)
    x = [
        Fraction(math.floor(max(share, 0) * _GRID), _GRID)
        for share in maximise_dense(profit / (profit.max() or 1), matrix, limits)
    ]
    excess = max([Fraction(1), *(_dot(row, x) / limit for row, limit in rows if limit)])
    return [str(share / excess) for share in x]


def _dot(row: list[int], x: list[Fraction]) -> Fraction:
    return sum((entry * share for entry, share in zip(row, x, strict=True) if entry), Fraction(0))


def _rows_and_sets(instance: dm.Instance) -> tuple[list[tuple[list[int], int]], list[list[int]]]:
    """Return the rows of LP-M with the rank row of every flat, and all feasible sets."""
    problem, size = instance._problem, len(instance.edge_ids)
    if size > MOST_EDGES:
        raise dm.InputError(f"all subsets are listed, so the limit is {MOST_EDGES} edges")
    demand = np.zeros((problem.num_vertices, size), object)
    demand[problem.vertex, problem.edge] = problem.demand.tolist()
    rows = list(zip(demand.tolist(), problem.capacity.tolist(), strict=True))
    rows += [
        ([int(e == edge) for e in range(size)], int(edge in problem.usable)) for edge in range(size)
    ]
    subsets = [[e for e in range(size) if bits >> e & 1] for bits in range(1 << size)]
    rank = [len(problem.matroid.greedy(indices(edges))) for edges in subsets]
    feasible = []
    for bits, edges in enumerate(subsets):
        if rank[bits] == len(edges):
            feasible += [] if len(problem.overloaded(indices(edges))) else [edges]
        elif all(rank[bits | 1 << e] > rank[bits] for e in range(size) if e not in edges):
            rows.append(([bits >> e & 1 for e in range(size)], rank[bits]))
    return rows, feasible
