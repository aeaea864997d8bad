"""What the algorithms may ask of a matroid."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from dm.arrays import Indices, Mask, indices

# Holds an independent set, empty at first. Called with an edge not yet in it, it adds the edge
# if the set stays independent, and says whether it did.
Grower = Callable[[int], bool]


class RankRow(NamedTuple):
    """The inequality x(edges) <= rank."""

    edges: Indices
    rank: int


class Matroid(ABC):
    """A matroid on the edges ``0 .. size - 1``."""

    size: int

    @abstractmethod
    def grower(self) -> Grower:
        """Start a new independent set."""

    @abstractmethod
    def minor(self, keep: Indices, contract: Indices) -> "Matroid":
        """Contract an independent set, then delete all but ``keep``, renumbered from 0."""

    @abstractmethod
    def rows(self) -> list[RankRow]:
        """Return rows that, with 0 <= x <= 1, describe the independence polytope."""

    def greedy(self, order: Indices) -> Indices:
        """Go through ``order`` and keep each edge that leaves the set independent."""
        return indices(list(filter(self.grower(), order.tolist())))

    def is_independent(self, edges: Indices) -> bool:
        return len(self.greedy(edges)) == len(edges)

    def loops(self) -> Mask:
        """Mark the edges that are dependent by themselves."""
        return np.array([not self.grower()(edge) for edge in range(self.size)], dtype=np.bool_)
