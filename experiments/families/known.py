"""Instances whose integrality gap, or whose ratio under one rule or method, is known."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import product
from pathlib import Path

import dm
from dm import validate

from .case import Case

# The worst instances that `dm-hunt` has found. The case ``rule:general`` is rule/general.json.
HARDEST = Path(__file__).with_name("hardest")
_ORDERS = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31)


def _unit_profits(capacity: int, demands: list[dict[int, int]]) -> dm.Instance:
    vertices = dict.fromkeys((vertex for edge in demands for vertex in edge), capacity)
    return dm.Instance(
        vertices, [{"id": e, "profit": 1, "demands": d} for e, d in enumerate(demands)]
    )


def _knapsack(d: int) -> dm.Instance:
    return _unit_profits(2 * d - 1, [{0: d}] * 2)


def _triangle(d: int) -> dm.Instance:
    return _unit_profits(2 * d - 1, [{v: d, (v + 1) % 3: d} for v in range(3)])


def _bipartite(d: int) -> dm.Instance:
    return _unit_profits(d, [{0: 1, 1: d}, {0: 1, 1: 1}, {0: d, 2: d}])


def _conflict_free(d: int) -> dm.Instance:
    """A hub, and n leaves that each have a middle edge and n bottom ones. The optimum is n * n.

    The top edge all but fills the hub, and each middle edge its leaf. The LP takes nearly all.
    """
    n = math.isqrt(d) + 1
    full = n**3 * d
    edges = [(n * n - n + 1, {0: full, n + 1: 1})]
    for leaf in range(1, n + 1):
        edges += [(n - 1, {0: 1, leaf: full}), *[(1, {0: 1, leaf: 1})] * n]
    return dm.Instance(
        dict.fromkeys(range(n + 2), full + 1),
        [{"id": e, "profit": profit, "demands": ends} for e, (profit, ends) in enumerate(edges)],
    )


def _projective(d: int, order: int) -> dm.Instance:
    """The lines of the plane are the edges, and any two of them meet."""
    points = [p for p in product(range(order), repeat=3) if next(filter(None, p), 0) == 1]
    lines = [
        {v: d for v, point in enumerate(points) if not sum(map(int.__mul__, line, point)) % order}
        for line in points
    ]
    return _unit_profits(2 * d - 1, lines)


_BUILDERS: dict[str, Callable[[int], dm.Instance]] = {
    "knapsack": _knapsack,
    "triangle": _triangle,
    "bipartite": _bipartite,
    "conflict-free": _conflict_free,
}


def graph_cases() -> list[str]:
    """Return the cases whose edges have at most two endpoints: the built ones and the hunted."""
    hunted = [f"{file.parent.name}:{file.stem}" for file in sorted(HARDEST.glob("*/*.json"))]
    return [*_BUILDERS, *hunted]


@dataclass
class Known:
    """One instance with a known answer.

    Parameters
    ----------
    case
        ``knapsack``, whose gap tends to 2; ``triangle``, ``bipartite`` or ``conflict-free``, whose
        gaps tend to 3; ``projective``, whose gap tends to 2 (k - 1 + 1/k) for k endpoints; or a
        hunted instance, as ``rule:NAME`` for a pruning rule, ``rounding:CLASS`` for all rules
        together, and ``local-ratio:MATROID`` for that method.
    scale
        The gap nears its limit as this grows. It is the largest demand, or for ``conflict-free``
        about the number of edges.
    order
        For ``projective``: a prime, k - 1.
    """

    case: str = "triangle"
    scale: int = 1000
    order: int = 2

    def __post_init__(self) -> None:
        validate.choice(self.case, "family.case", [*graph_cases(), "projective"])
        self.scale = validate.count(self.scale, "family.scale", least=2)
        self.order = validate.count(self.order, "family.order")
        if self.order not in _ORDERS:
            raise dm.InputError(f"family.order must be a prime up to 31, not {self.order}")

    def instance(self) -> dm.Instance:
        """Return the instance."""
        if self.case == "projective":
            return _projective(self.scale, self.order)
        if self.case in _BUILDERS:
            return _BUILDERS[self.case](self.scale)
        return dm.read(HARDEST / f"{self.case.replace(':', '/')}.json")

    def _count(self, seeds: int | None) -> int:
        return seeds or 1

    def _cases(self, seeds: int | None) -> Iterator[Case]:
        numbers = {"order": self.order} if self.case == "projective" else {}
        numbers |= {} if ":" in self.case else {"scale": self.scale}
        name = " ".join([self.case, *(f"{key}={number}" for key, number in numbers.items())])
        for seed in range(self._count(seeds)):
            yield Case("known", name, self.instance(), seed, options={"case": self.case, **numbers})
