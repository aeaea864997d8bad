"""The pruning rules by name: the class that each needs, and the ratio that it proves."""

from collections.abc import Callable
from fractions import Fraction

import numpy as np

from dm.arrays import Indices
from dm.classes import PAPER_BOUNDS
from dm.problem import Problem
from dm.rounding.bipartite import prune_bipartite
from dm.rounding.conflict_free import prune_conflict_free, prune_conflict_free_randomly
from dm.rounding.consistent_order import prune_consistent_order
from dm.rounding.general import prune_general, prune_general_randomly
from dm.rounding.hypergraph import prune_hypergraph
from dm.rounding.relaxed_set import RelaxedSet
from dm.rounding.small import prune_small, prune_small_randomly, small_factor

# Each class of instances has one deterministic rule, of the same name.
DETERMINISTIC: dict[str, Callable[[RelaxedSet], Indices]] = {
    "general": prune_general,
    "bipartite": prune_bipartite,
    "consistent-order": prune_consistent_order,
    "conflict-free": prune_conflict_free,
    "small": prune_small,
    "hypergraph": prune_hypergraph,
}
RANDOMISED: dict[str, Callable[[RelaxedSet, np.random.Generator], Indices]] = {
    "general-random": prune_general_randomly,
    "conflict-free-random": prune_conflict_free_randomly,
    "small-random": prune_small_randomly,
}


def class_of(rule: str) -> str:
    """Return the class of instances that a rule needs."""
    return rule.removesuffix("-random")


def factor(rule: str, problem: Problem) -> Fraction:
    """Return the worst-case ratio of a deterministic rule on a problem of its class."""
    if rule == "small":
        return small_factor(problem)
    if rule == "consistent-order":
        return Fraction(problem.arity**2 + 1)
    if rule == "hypergraph":
        return Fraction(2 * problem.arity**2 + 1)
    return PAPER_BOUNDS[rule]


def prune(rule: str, relaxed: RelaxedSet, seed: int) -> Indices:
    """Apply a rule by name."""
    if rule in RANDOMISED:
        return RANDOMISED[rule](relaxed, np.random.default_rng(seed))
    return DETERMINISTIC[rule](relaxed)
