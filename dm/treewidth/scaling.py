"""The guesses at one vertex: which of its edges are large, and the scaled demands of the others.

With large edges that leave the room b', a demand is small if it is at most epsilon b'. It counts in
whole units of epsilon b' / n, where n is at least the degree. So the small edges have n / epsilon
units, however large the numbers are.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice


@dataclass(frozen=True)
class Scaling:
    """A vertex's positive demands in the order of its edges, and the guesses to try."""

    demands: list[int]
    capacity: int
    epsilon: Fraction
    grid: int
    large: list[tuple[int, ...]]

    @property
    def limit(self) -> int:
        """The units that the small edges have."""
        return math.floor(self.grid / self.epsilon)

    def units(self, position: int, large: tuple[int, ...]) -> int | None:
        """Return an edge's scaled demand under a guess, or None if it is too large for it."""
        if position in large:
            return 0
        room = self.capacity - sum(self.demands[edge] for edge in large)
        demand, most = (
            self.demands[position] * self.epsilon.denominator,
            self.epsilon.numerator * room,
        )
        return demand * self.grid // most if demand <= most else None

    def loads(self, position: int) -> tuple[list[int], list[int]]:
        """Return an edge's loads under the guesses that let it be left, and be taken."""
        left, taken = [], []
        for number, large in enumerate(self.large):
            if position not in large:
                left.append(number * (self.limit + 1))
            if (units := self.units(position, large)) is not None:
                taken.append(number * (self.limit + 1) + units)
        return left, taken

    def witness(self, chosen: list[int]) -> tuple[int, ...]:
        """Return a guess under which the edges at these positions fit."""
        for large in self.large:
            units = [self.units(position, large) for position in chosen]
            fitting = [amount for amount in units if amount is not None]
            if set(large) <= set(chosen) and fitting == units and sum(fitting) <= self.limit:
                return large
        raise ValueError("the edges are not a relaxed solution")


def most_large(epsilon: Fraction) -> int:
    """Return how many edges may be large at a vertex."""
    return math.floor(1 / epsilon**2)


def scaling(
    demands: list[int], capacity: int, epsilon: Fraction, grid: int, every: bool, most: int
) -> Scaling | None:
    """List the guesses, the empty one first, or return None if there are more than ``most``.

    The definition allows ``every`` set of large edges that fits. The sparsification lemma needs
    only the sets in which, from the largest demand down, no edge could have been small.
    """
    order = sorted(range(len(demands)), key=lambda position: -demands[position])

    def guesses() -> Iterator[tuple[int, ...]]:
        stack: list[tuple[tuple[int, ...], int, int]] = [((), 0, capacity)]
        while stack:
            large, first, room = stack.pop()
            yield large
            for place in range(first, len(order) if len(large) < count else 0):
                demand = demands[order[place]]
                if not every and demand * epsilon.denominator <= epsilon.numerator * room:
                    break
                if demand <= room:
                    stack.append(((*large, order[place]), place + 1, room - demand))
            if len(stack) > most:
                yield from (large for large, _, _ in stack)

    count = most_large(epsilon)
    large = list(islice(guesses(), most + 1))
    return Scaling(demands, capacity, epsilon, grid, large) if len(large) <= most else None
