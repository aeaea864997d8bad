"""What a method of `dm.solve` is given, and what it hands back."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Self

import numpy as np

from dm import fields
from dm.arrays import Floats, Indices, Mask
from dm.certificate import attainable, price_bound
from dm.deadline import Deadline, OutOfTimeError
from dm.errors import SolverError
from dm.lp.attempts import with_retries
from dm.lp.optimum import solve_packing
from dm.problem import Problem
from dm.result import Trace
from dm.search.greedy import greedy
from dm.search.split_bound import Split
from dm.treewidth.decomposition import Tree

_DEFAULT_GIGABYTES = 4


@dataclass(frozen=True)
class Request:
    """A problem whose edges are all feasible by themselves, and the caller's options.

    The classes run from the tightest to the weakest. ``memory`` is in bytes.
    """

    problem: Problem
    classes: list[str]
    deadline: Deadline
    seed: int
    memory: int
    rule: str | None = None
    epsilon: Fraction | None = None
    tree: Tree | None = None
    apex: Mask | None = None
    part: Indices | None = None
    work: float | None = None
    report: Callable[[Fraction, Fraction], None] = lambda value, bound: None


@dataclass(frozen=True)
class Answer:
    """A method's edges and claims, before they are checked."""

    method: str
    edges: Indices
    prices: Floats
    price_bound: Fraction
    solved_lp: bool = False
    search_bound: Fraction | None = None
    split: Split | None = None
    split_bound: Fraction | None = None
    guarantee: Fraction | None = None
    rule: str | None = None
    trace: Trace | None = None
    width: int | None = None
    states: int | None = None
    notes: tuple[str, ...] = ()

    @classmethod
    def unpriced(cls, method: str, problem: Problem, edges: Indices) -> Self:
        """Return an answer with the bound that prices of 0 prove."""
        prices = np.zeros(problem.num_vertices)
        return cls(method, edges, prices, price_bound(problem, prices))

    @classmethod
    def greedy(cls, problem: Problem) -> Self:
        """Return the baseline's answer."""
        return cls.unpriced("greedy", problem, greedy(problem))

    def bound(self, problem: Problem) -> Fraction:
        """Return the best upper bound on the optimum."""
        bounds = (self.price_bound, self.split_bound, self.search_bound)
        return attainable(problem, min(bound for bound in bounds if bound is not None))


def with_lp_bound(answer: Answer, problem: Problem, deadline: Deadline) -> Answer:
    """Add the LP's bound and prices, or a note on why there are none."""
    try:
        optimum = with_retries(
            lambda tried: solve_packing(problem, problem.contested, tried, deadline), rough=True
        )
    except OutOfTimeError:
        return replace(answer, notes=(*answer.notes, "The time limit cut the LP short."))
    except SolverError as error:
        return replace(answer, notes=(*answer.notes, f"There is no LP bound: {error}."))
    return replace(answer, prices=optimum.prices, price_bound=optimum.bound, solved_lp=True)


def memory_bytes(gigabytes: float | None) -> int:
    """Return the budget for the dynamic program's tables."""
    gigabytes = _DEFAULT_GIGABYTES if gigabytes is None else gigabytes
    return int(1e9 * min(fields.within(gigabytes, "memory", 1e-6), 1e6))
