"""The methods of `dm.min_cost_base`, on a problem whose edges are all feasible by themselves."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from dm.arrays import Floats, Indices
from dm.bases.problem import bounds_tree_degrees
from dm.certificate import attainable, base_bound
from dm.deadline import Deadline, OutOfTimeError
from dm.lp.optimum import NoBaseError, solve_base
from dm.problem import Problem
from dm.result import Trace
from dm.rounding.relaxation import relax
from dm.search.exchange import seek_fitting_base


@dataclass(frozen=True)
class Answer:
    """A method's base and claims, before they are checked.

    The base may exceed a capacity by its ``spare`` largest demands there. ``refuted_by`` says what
    proves that no base fits.
    """

    method: str
    edges: Indices | None
    prices: Floats
    spare: int = 0
    price_bound: Fraction | None = None
    search_bound: Fraction | None = None
    refuted_by: str | None = None
    trace: Trace | None = None
    notes: tuple[str, ...] = ()

    def bound(self, problem: Problem) -> Fraction | None:
        """Return the best lower bound on the cost of a base that fits."""
        bounds = [bound for bound in (self.price_bound, self.search_bound) if bound is not None]
        return -attainable(problem, -max(bounds)) if bounds else None


def run_rounding(problem: Problem, deadline: Deadline) -> Answer:
    """Iterated relaxation on LP-B; for degree bounds in a tree, with Singh and Lau's rule."""
    spare = 1 if bounds_tree_degrees(problem) else None
    try:
        relaxation = relax(problem, deadline, solve_base, spare)
    except NoBaseError as proof:
        return Answer("rounding", None, proof.prices, refuted_by="prices")
    except OutOfTimeError:
        prices, note = np.zeros(problem.num_vertices), "The time limit cut the LP short."
        return Answer("rounding", None, prices, 0, base_bound(problem, prices), notes=(note,))
    first = relaxation.first
    return Answer(
        "rounding",
        relaxation.edges,
        first.prices,
        spare or problem.arity,
        first.bound,
        trace=relaxation.trace,
    )


def run_repair(problem: Problem, rounded: Answer, deadline: Deadline, seed: int) -> Answer:
    """Exchange edges of the rounded base until it fits."""
    edges = rounded.edges
    if edges is not None and len(problem.overloaded(edges)):
        edges = seek_fitting_base(problem, edges, rounded.prices, deadline, seed)
    return replace(rounded, method="repair", edges=edges, spare=0)


def run_exact(problem: Problem, deadline: Deadline, seed: int) -> Answer:
    """CP-SAT, from the repaired base."""
    rounded = run_rounding(problem, deadline.share(0.5))
    answer = replace(run_repair(problem, rounded, deadline.share(0.5), seed), method="exact")

    def settled(answer: Answer) -> bool:
        return answer.edges is not None and problem.value(answer.edges) == answer.bound(problem)

    if answer.refuted_by or settled(answer):
        return answer
    from dm.search.cpsat import search  # CP-SAT's wrapper loads pandas

    found = search(problem, answer.edges, answer.prices, deadline, seed, math.inf, bases=True)
    if found.infeasible:
        return replace(answer, refuted_by="search")
    answer = replace(answer, edges=found.edges, search_bound=found.bound)
    note = "The time limit ended the search before it proved the optimum."
    return answer if settled(answer) else replace(answer, notes=(*answer.notes, note))
