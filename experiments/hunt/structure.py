"""An instance but for its profits, and the random changes that the search makes to it."""

from dataclasses import dataclass, replace
from random import Random
from typing import Any, NamedTuple

import networkx as nx

import dm

from .target import Target

CAPACITY = 10_000
# In the class `small`, a demand is at most this share of the capacity.
SMALL_SHARE = 0.25
# Under a matroid, each edge has a tag of so many digits: its group, its slots or its vector.
DIGITS = 4
_MOST_VERTICES = 7


class Edge(NamedTuple):
    """Endpoints, the demand at each, and the place in the matroid."""

    ends: tuple[int, ...]
    demands: tuple[int, ...]
    tag: tuple[int, ...]


@dataclass(frozen=True)
class Structure:
    """Every vertex has the same capacity. ``field`` is the base of the tags' digits."""

    target: Target
    edges: tuple[Edge, ...]
    limits: tuple[int, ...]
    field: int

    def groups(self) -> list[tuple[list[int], int]]:
        """Return the members and limits of a uniform, partition or laminar matroid."""
        kinds: dict[str, list[tuple[int, ...]]] = {
            "uniform": [()],
            "partition": [(0, 0), (0, 1), (1, 0), (1, 1)],
            "laminar": [(), (0,), (1,), (0, 0), (1, 0)],
        }
        starts = kinds.get(self.target.matroid, [])
        return [
            (
                [e for e, edge in enumerate(self.edges) if edge.tag[: len(start)] == start],
                limit + (not start),
            )
            for start, limit in zip(starts, self.limits, strict=False)
        ]

    def instance(self, profits: list[int]) -> dm.Instance:
        """Return the instance with these profits. Its ids count from 0."""
        number = {v: n for n, v in enumerate(dict.fromkeys(v for e in self.edges for v in e.ends))}
        ends = [[number[v] for v in edge.ends] for edge in self.edges]
        demands = [edge.demands for edge in self.edges]
        return dm.Instance.from_arrays(
            [CAPACITY] * len(number), ends, demands, profits, self._matroid()
        )

    def _matroid(self) -> dict[str, Any] | None:
        kind, tags = self.target.matroid, [edge.tag for edge in self.edges]
        groups = [{"edges": edges, "limit": limit} for edges, limit in self.groups() if edges]
        slots = {f"s{s}": [e for e, tag in enumerate(tags) if tag[s]] for s in range(DIGITS)}
        details: dict[str, dict[str, Any]] = {
            "uniform": {"rank": self.limits[0] + 1},
            "graphic": {},
            "transversal": {"slots": slots},
            "linear": {"field": self.field, "vectors": dict(enumerate(tags))},
        }
        return None if kind == "none" else {"kind": kind, **details.get(kind, {"groups": groups})}

    def without(self, edge: int) -> "Structure":
        """Return the structure with one edge less."""
        return replace(self, edges=self.edges[:edge] + self.edges[edge + 1 :])

    def is_within_class(self) -> bool:
        """Test what the way of drawing edges does not make sure of."""
        if self.target.within == "simple":
            return len({frozenset(edge.ends) for edge in self.edges}) == len(self.edges)
        if self.target.within not in ("consistent-order", "conflict-free"):
            return True
        ends = [
            (v, d, e) for e, edge in enumerate(self.edges) for v, d in zip(*edge[:2], strict=True)
        ]
        pairs = [(a, b) for a in ends for b in ends if a[0] == b[0] and a[2] != b[2]]
        if self.target.within == "conflict-free":
            return all(a[1] + b[1] <= CAPACITY for a, b in pairs)
        return nx.is_directed_acyclic_graph(
            nx.DiGraph([(a[2], b[2]) for a, b in pairs if a[1] < b[1]])
        )


class Mutator:
    """Draws and changes structures, with the vertices and the field of ``like`` if it is given."""

    def __init__(self, target: Target, rng: Random, like: Structure | None = None) -> None:
        self._target, self._rng = target, rng
        self._vertices = rng.randint(3, _MOST_VERTICES)
        self._field = rng.choice([2, 3]) if target.matroid == "linear" and target.edges <= 10 else 2
        if like is not None:
            self._vertices = max(self._vertices, *(max(edge.ends) + 1 for edge in like.edges))
            self._field = like.field
        shares = {"small": SMALL_SHARE, "conflict-free": 0.5}
        self._largest = int(CAPACITY * shares.get(target.within, 1))

    def start(self) -> Structure:
        """Return a structure of the class with uniform demands."""
        limits = tuple(self._rng.randint(1, 3) for _ in range(5))
        structure = Structure(self._target, (), limits, self._field)
        for _ in range(self._rng.randint(self._target.edges // 2, self._target.edges)):
            grown = replace(structure, edges=(*structure.edges, self._edge()))
            structure = grown if grown.is_within_class() else structure
        return structure

    def changed(self, structure: Structure, profits: list[float]) -> tuple[Structure, list[float]]:
        """Return a neighbour within the class, and the profits that its edges come with."""
        while True:
            edges, worth, limits = list(structure.edges), list(profits), list(structure.limits)
            for _ in range(self._rng.choice([1, 1, 1, 2, 3])):
                self._change(edges, worth, limits)
            other = replace(structure, edges=tuple(edges), limits=tuple(limits))
            if other.is_within_class():
                return other, worth

    def _change(self, edges: list[Edge], profits: list[float], limits: list[int]) -> None:
        rng = self._rng
        at, move = rng.randrange(len(edges)), rng.random()
        edge = edges[at]
        if move < 0.6:
            end, demands = rng.randrange(len(edge.ends)), list(edge.demands)
            others = [
                demand
                for other in edges[:at] + edges[at + 1 :]
                for vertex, demand in zip(other.ends, other.demands, strict=True)
                if vertex == edge.ends[end]
            ]
            demands[end] = self._demand(demands[end], others)
            edges[at] = edge._replace(demands=tuple(demands))
        elif move < 0.72:
            edges[at] = edge._replace(ends=self._ends(edge.ends))
        elif move < 0.78 and len(edges) > 2:
            del edges[at], profits[at]
        elif move < 0.9 and len(edges) < self._target.edges:
            edges.append(
                rng.choice([self._edge(), edge, edge._replace(ends=self._ends(edge.ends))])
            )
            profits.append(profits[at] or max(profits))
        elif self._target.matroid in ("none", "graphic"):
            edges[at] = self._edge()
        elif move < 0.98:
            edges[at] = edge._replace(tag=self._tag())
        else:
            limits[rng.randrange(len(limits))] = rng.randint(1, 3)

    def _demand(self, old: int, others: list[int]) -> int:
        """Draw one at random, near the old one, or just too large to fit with some others."""
        rng = self._rng
        choices = (
            rng.randint(1, self._largest),
            round(self._largest ** rng.random()),
            old + round(rng.choice([-1, 1]) * self._largest ** rng.random()),
            CAPACITY // rng.randint(1, 5) + 1,
            *[CAPACITY + 1 - sum(rng.sample(others, rng.randint(0, len(others))))] * 2,
        )
        return min(max(rng.choice(choices), 1), self._largest)

    def _edge(self) -> Edge:
        ends = self._ends(())
        return Edge(ends, tuple(self._rng.randint(1, self._largest) for _ in ends), self._tag())

    def _ends(self, old: tuple[int, ...]) -> tuple[int, ...]:
        """Draw endpoints, but keep one of the old ones."""
        if self._target.within == "knapsack":
            return (0,)
        while True:
            ends = self._rng.sample(range(self._vertices), 2)
            if old:
                kept = self._rng.randrange(2)
                ends[kept] = old[kept]
            if ends[0] != ends[1] and (self._target.within != "bipartite" or sum(ends) % 2):
                return tuple(ends)

    def _tag(self) -> tuple[int, ...]:
        while not any(tag := tuple(self._rng.randrange(self._field) for _ in range(DIGITS))):
            pass
        return tag
