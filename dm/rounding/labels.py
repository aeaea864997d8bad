"""Labelling each vertex small or large, and keeping the edges that agree at all their ends."""

from collections import defaultdict
from fractions import Fraction

import numpy as np

from dm.arrays import Indices, Integers, Mask, mask_of
from dm.rounding.relaxed_set import RelaxedSet


def agreeing_edges(relaxed: RelaxedSet, labelled_large: Mask) -> Indices:
    """Return the edges that are large at exactly those endpoints that are labelled large."""
    problem = relaxed.problem
    disagree = problem.edge[relaxed.large != labelled_large[problem.vertex]]
    return np.flatnonzero(~mask_of(disagree, problem.num_edges))


def random_labels(relaxed: RelaxedSet, alpha: Fraction, rng: np.random.Generator) -> Mask:
    """Label each vertex small with probability ``alpha``, and mark the others."""
    return rng.random(relaxed.problem.num_vertices) >= float(alpha)


def derandomised_labels(relaxed: RelaxedSet, alpha: Fraction, weight: Integers) -> Mask:
    """Return labels whose agreeing edges weigh at least the mean for `random_labels`.

    This is the method of conditional expectations, in whole numbers and linear time.
    """
    problem = relaxed.problem
    whole = alpha.denominator
    chance = {False: alpha.numerator, True: whole - alpha.numerator}
    ends_at: dict[int, list[tuple[int, bool]]] = defaultdict(list)
    # For each edge, its weight times the chance that it agrees, times whole ** k.
    expected = [amount * whole**relaxed.k for amount in weight.tolist()]
    for edge, vertex, large in zip(
        problem.edge.tolist(), problem.vertex.tolist(), relaxed.large.tolist(), strict=True
    ):
        ends_at[vertex].append((edge, large))
        expected[edge] = expected[edge] // whole * chance[large]

    labelled_large = np.zeros(problem.num_vertices, dtype=np.bool_)
    for vertex, ends in ends_at.items():
        outcome = {False: 0, True: 0}
        for edge, large in ends:
            expected[edge] = expected[edge] // chance[large] * whole
            outcome[large] += expected[edge]
        label = outcome[True] > outcome[False]
        labelled_large[vertex] = label
        for edge, large in ends:
            if large != label:
                expected[edge] = 0
    return labelled_large
