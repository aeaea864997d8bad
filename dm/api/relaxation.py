"""The first steps of the paper's algorithm, as building blocks for the user's own."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from dm.api.instance import Instance, parts_of
from dm.api.limits import readied_in_time
from dm.api.saving import prices_by_id
from dm.lp.optimum import CutShortError, Optimum, packing_optimum
from dm.lp.sharing import Store, shareable_minor, sharing
from dm.matroids.oracle import suspecting
from dm.methods.answer import Answer
from dm.methods.from_lp import early_greedy
from dm.model.problem import Problem
from dm.rounding.relaxation import relax
from dm.support.arrays import Floats, mask_of
from dm.support.clock import clock
from dm.support.deadline import Deadline, OutOfTimeError
from dm.support.decimals import round_up
from dm.support.errors import InputError, warn


@dataclass(frozen=True, kw_only=True, eq=False)
class LpSolution:
    """An optimum of LP-M, the linear relaxation.

    Attributes
    ----------
    value
        The LP optimum, never below it, as a result's ``lp_bound``.
    x
        A share from 0 to 1 for each edge, in the order of ``edge_ids``. An edge that is infeasible
        by itself, or earns nothing, has 0.
    prices
        The price of a unit of capacity, for every vertex id in order. They prove ``value``.
    extreme
        Whether ``x`` is an extreme point. Past the reach of the simplex method it is a first-order
        point: feasible and nearly optimal, but with more fractional edges.
    finished
        False if the time ended first. Then ``value`` is only an upper bound on the LP optimum, and
        ``x`` only a feasible point.
    interrupted
        Whether Ctrl-C ended the time.
    """

    value: float
    x: Floats = field(repr=False)
    prices: dict[Any, float] = field(repr=False)
    extreme: bool
    finished: bool = True
    interrupted: bool = False


def solve_lp(instance: Instance, *, time_limit: float | None = None) -> LpSolution:
    """Return an optimal extreme point of the linear relaxation, with its prices.

    After ``time_limit`` seconds, or on Ctrl-C, it returns the best point and prices so far.

    Examples
    --------
    >>> edges = [{"id": i, "profit": 3 - i, "demands": {"a": 2}} for i in (0, 1)]
    >>> lp = solve_lp(Instance({"a": 3}, edges))
    >>> round(lp.value, 6), lp.x.round(6).tolist(), round(lp.prices["a"], 6)
    (4, [1.0, 0.5], 1.0)
    """
    stated, deadline = parts_of(instance), Deadline(time_limit)
    stated.warn_if_costs()
    with deadline.ended_by_ctrl_c(), suspecting(stated.problem.matroid):
        parts = readied_in_time(stated, deadline)
        # Setting an edge to 0 after the solve could leave a point that is not extreme.
        edges = parts.problem.usable[parts.problem.profit[parts.problem.usable] > 0]
        problem = shareable_minor(parts.problem, edges)
        fallback, finished = early_greedy(problem, deadline), False
        try:
            if parts is not stated:
                raise OutOfTimeError
            optimum, finished = packing_optimum(problem, deadline), True
        except OutOfTimeError as error:
            with deadline.enforced():
                optimum = _best_so_far(problem, fallback or Answer.greedy(problem), error)
    x = np.zeros(parts.problem.num_edges)
    x[edges] = np.clip(optimum.x, 0, 1) if optimum.extreme else _shrunk_to_fit(problem, optimum.x)
    return LpSolution(
        value=round_up(optimum.bound * parts.problem.profit_unit(problem)),
        x=x,
        prices=dict.fromkeys(parts.vertices.values, 0.0)
        | prices_by_id(parts, problem, optimum.prices),
        extreme=optimum.extreme,
        finished=finished,
        interrupted=deadline.cancelled,
    )


def _best_so_far(problem: Problem, greedy: Answer, error: OutOfTimeError) -> Optimum:
    """Return the better point and the better prices, of greedy and of the unfinished LP."""
    points = [mask_of(greedy.edges, problem.num_edges).astype(np.float64)]
    if isinstance(error, CutShortError):
        points.append(_shrunk_to_fit(problem, error.x))
    priced = greedy.with_prices_of(error, problem)
    x = max(points, key=lambda point: float(problem.float_profit @ point))
    return Optimum(x, priced.prices, priced.price_bound, extreme=False)


def _shrunk_to_fit(problem: Problem, x: Floats) -> Floats:
    """A first-order point may overload a row a little. Each edge gives way to its fullest."""
    flat, overload = problem.flattened(), np.ones(len(x))
    load = np.bincount(flat.vertex, flat.relative_demand * x[flat.edge], flat.num_vertices)
    np.maximum.at(overload, flat.edge, load[flat.vertex])
    return x / overload


@contextmanager
def sharing_lp(instance: Instance, store: Store) -> Iterator[Callable[[], float]]:
    """Within the block, solve this instance's LP only if the store does not have it.

    That holds for `solve_lp`, `relaxed_set` and every method of `solve` in this thread, and their
    answers stay the same. An LP from the store counts against a time limit with the time that it
    once took. The block gets a clock, in seconds, that counts in the same way.

    Parameters
    ----------
    instance
        The LPs of other instances are solved as usual.
    store
        ``store(name, solve)`` returns the bytes that it keeps under the name, or else calls
        ``solve()`` for them. One store serves one instance and one version of this library.

    Examples
    --------
    >>> instance = Instance({"a": 3}, [{"id": i, "profit": 1, "demands": {"a": 2}} for i in (0, 1)])
    >>> kept = {}
    >>> def store(name, solve):
    ...     return kept.get(name) or kept.setdefault(name, solve())
    >>> with sharing_lp(instance, store):
    ...     round(solve_lp(instance).value, 6), len(relaxed_set(instance)), len(kept)
    (1.5, 2, 1)
    """
    if not callable(store):
        raise InputError("store must be a function of a name and of a function that gives bytes")
    with sharing(parts_of(instance).problem, store):
        yield clock


def relaxed_set(instance: Instance, *, time_limit: float | None = None) -> list[Any]:
    """Return the ids of the edges that iterated relaxation chooses, before any pruning.

    They are independent, and worth at least the LP. They fit each vertex once its k largest demands
    are taken away, where k is the most endpoints that an edge has. If ``time_limit`` seconds are
    not enough, they are those of greedy, and an `InputWarning` says so.
    """
    stated, deadline = parts_of(instance), Deadline(time_limit)
    stated.warn_if_costs()
    with suspecting(stated.problem.matroid):
        parts = readied_in_time(stated, deadline)
        usable = parts.problem.usable
        problem = shareable_minor(parts.problem, usable)
        fallback = early_greedy(problem, deadline)
        if parts is stated:
            with suppress(OutOfTimeError):
                return parts.edges.at(usable[relax(problem, deadline, rough=True).edges])
        with deadline.enforced():
            edges = (fallback or Answer.greedy(problem)).edges
    warn("", "the time limit cut the relaxation short, so this set is only greedy's")
    return parts.edges.at(usable[edges])
