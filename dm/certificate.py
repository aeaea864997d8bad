"""What vertex prices prove, in exact arithmetic and with no LP solver.

For prices y >= 0, a set M that fits has y.b >= the sum over M of A'y. So its profit is at most
y.b plus the sum over M of (p - A'y), and its cost at least the sum of (p + A'y) less y.b. The
matroid's greedy algorithm optimises those sums. With the LP's optimal duals, the bounds are the LP
optima. All edges must fit by themselves.
"""

from fractions import Fraction

import numpy as np

from dm.arrays import Floats, Integers, descending, sum_by
from dm.decimals import FLOAT_DIGITS, to_units
from dm.problem import Problem


def price_bound(problem: Problem, prices: Floats) -> Fraction:
    """Return the upper bound on LP-M that ``prices`` prove."""
    return _lagrangian(problem, problem.profit, prices, bases=False)


def base_bound(problem: Problem, prices: Floats) -> Fraction:
    """Return the lower bound on LP-B that ``prices`` prove."""
    return -_lagrangian(problem, -problem.profit, prices, bases=True)


def proves_no_base(problem: Problem, prices: Floats) -> bool:
    """At ``prices``, do the demands of every base cost more than all the capacities are worth?"""
    return _lagrangian(problem, 0 * problem.profit, prices, bases=True) < 0


def attainable(problem: Problem, bound: Fraction) -> Fraction:
    """Round a bound down to a multiple of the profits' greatest common divisor."""
    step = Fraction(int(np.gcd.reduce(problem.profit, initial=0)) or 1, problem.profit_scale)
    return bound // step * step


def _lagrangian(problem: Problem, gain: Integers, prices: Floats, bases: bool) -> Fraction:
    price, price_scale = to_units(prices, lambda vertex: "a price", FLOAT_DIGITS)
    price = price.astype(object) * problem.profit_scale
    scale = problem.demand_scale * price_scale
    charge = sum_by(problem.edge, problem.demand * price[problem.vertex], problem.num_edges)
    reduced = gain.astype(object) * scale - charge
    edges = np.arange(problem.num_edges) if bases else np.flatnonzero(reduced > 0)
    best = problem.matroid.greedy(edges[descending(reduced[edges])])
    total = (problem.capacity * price).sum() + reduced[best].sum()
    return Fraction(int(total), scale * problem.profit_scale)
