"""The upper bound that vertex prices prove, in exact arithmetic and with no LP solver.

For prices y >= 0, a feasible set M has p(M) <= y.b + the sum over M of (p - A'y). The matroid's
greedy algorithm maximises that sum. With the LP's optimal duals the bound is the LP optimum.
"""

from fractions import Fraction

import numpy as np

from dm.arrays import Floats, descending, sum_by
from dm.decimals import FLOAT_DIGITS, to_units
from dm.problem import Problem


def price_bound(problem: Problem, prices: Floats) -> Fraction:
    """Return the bound on LP-M that ``prices`` prove. All edges must fit by themselves."""
    price, price_scale = to_units(prices, lambda vertex: "a price", FLOAT_DIGITS)
    price = price.astype(object) * problem.profit_scale
    scale = problem.demand_scale * price_scale
    charge = sum_by(problem.edge, problem.demand * price[problem.vertex], problem.num_edges)
    reduced = problem.profit.astype(object) * scale - charge
    gainful = np.flatnonzero(reduced > 0)
    best = problem.matroid.greedy(gainful[descending(reduced[gainful])])
    total = (problem.capacity * price).sum() + reduced[best].sum()
    return Fraction(int(total), scale * problem.profit_scale)


def attainable(problem: Problem, bound: Fraction) -> Fraction:
    """Round a bound down to a multiple of the profits' greatest common divisor."""
    step = Fraction(int(np.gcd.reduce(problem.profit, initial=0)) or 1, problem.profit_scale)
    return bound // step * step
