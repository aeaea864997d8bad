"""The paths and cycles that remain when small ends are split off their vertices."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from dm.arrays import Indices, indices, mask_of
from dm.rounding.relaxed_set import RelaxedSet


class Chain(NamedTuple):
    """Edges in order, each large at a vertex where the next one is large too."""

    edges: list[int]
    is_cycle: bool


def chains(relaxed: RelaxedSet, edges: Indices) -> Iterator[Chain]:
    """Split ``edges`` of a graph into chains. Two parallel edges can form a cycle."""
    problem = relaxed.problem
    ends = relaxed.large & mask_of(edges, problem.num_edges)[problem.edge]
    first_at: dict[int, int] = {}
    neighbours: dict[int, list[int]] = defaultdict(list)
    for edge, vertex in zip(
        problem.edge[ends].tolist(), problem.vertex[ends].tolist(), strict=True
    ):
        other = first_at.setdefault(vertex, edge)
        if other != edge:
            neighbours[edge].append(other)
            neighbours[other].append(edge)

    seen: set[int] = set()
    # Paths are walked first, from an end. Whatever is left lies on cycles.
    for start in sorted(edges.tolist(), key=lambda edge: len(neighbours[edge])):
        walk, step = [], [] if start in seen else [start]
        while step:
            walk.append(step[0])
            seen.add(step[0])
            step = [edge for edge in neighbours[step[0]] if edge not in seen]
        if walk:
            yield Chain(walk, len(neighbours[start]) == 2)


def best_matching(relaxed: RelaxedSet, edges: Indices) -> Indices:
    """Return the most profitable subset of ``edges`` with at most one large end at any vertex."""
    profit = relaxed.problem.profit.tolist()
    kept = []
    for walk, is_cycle in chains(relaxed, edges):
        # A matching of a cycle lacks its first edge or its last.
        options = [_best_on_path(path, profit) for path in _paths(walk, is_cycle)]
        kept += max(options, key=lambda option: sum(profit[edge] for edge in option))
    return indices(sorted(kept))


def _paths(walk: list[int], is_cycle: bool) -> list[list[int]]:
    return [walk[1:], walk[:-1]] if is_cycle else [walk]


def _best_on_path(path: list[int], profit: list[int]) -> list[int]:
    best = [0, 0]  # best[i + 2] is the most that path[: i + 1] can give
    for edge in path:
        best.append(max(best[-1], best[-2] + profit[edge]))
    kept, position = [], len(path) - 1
    while position >= 0:
        if best[position + 2] > best[position + 1]:
            kept.append(path[position])
            position -= 1
        position -= 1
    return kept
