"""`split_bound`: the knapsack-intersection bound by itself, to hold beside the LP's."""

from contextlib import suppress
from dataclasses import dataclass

from dm.api.instance import Instance, parts_of
from dm.api.limits import readied_in_time
from dm.bounds import split as splits
from dm.bounds.prices import attainable
from dm.exact.branching.split_alone import best_split
from dm.lp.sharing import shareable_minor
from dm.matroids.oracle import suspecting
from dm.methods.answer import Answer, with_lp_bound
from dm.search.greedy import refill
from dm.support.arrays import indices
from dm.support.deadline import Deadline, OutOfTimeError
from dm.support.decimals import round_up

# The rest of the time is for working out what the best split proves.
_DESCENT_SHARE = 0.9


@dataclass(frozen=True, kw_only=True)
class SplitBound:
    """What a split of the profits proves, with no branching.

    Attributes
    ----------
    value
        An upper bound on the optimum, proven in exact arithmetic.
    converged
        Whether the descent came to its end, where ``value`` is close to that of the best split. If
        the time or Ctrl-C ended it first, ``value`` still holds, but may be far from that.
    """

    value: float
    converged: bool


def split_bound(instance: Instance, *, time_limit: float | None = None) -> SplitBound:
    """Return the bound of the best split that subgradient steps find, from the LP's prices.

    Each edge's profit is split among its endpoints and the matroid, and each of them takes its best
    set under its own shares. Once converged, optimum <= ``value`` <= the LP optimum. After
    ``time_limit`` seconds, or on Ctrl-C, it returns the best bound so far.

    Examples
    --------
    >>> edges = [{"id": i, "profit": 3 - i, "demands": {"a": 2}} for i in (0, 1)]
    >>> split_bound(Instance({"a": 3}, edges))
    SplitBound(value=3, converged=True)
    """
    stated, deadline = parts_of(instance), Deadline(time_limit)
    stated.warn_if_costs()
    with deadline.ended_by_ctrl_c(), suspecting(stated.problem.matroid):
        parts = readied_in_time(stated, deadline)
        problem = shareable_minor(parts.problem, parts.problem.usable)
        with deadline.enforced():
            answer = Answer.greedy(problem)
            answer = with_lp_bound(answer, problem, deadline) if parts is stated else answer
            bound = answer.bound(problem)
            converged = bound == problem.value(answer.edges)
            with suppress(OutOfTimeError):
                if not converged and parts is stated and deadline.remaining:
                    priced = refill(problem, indices(), answer.prices)
                    edges = max(answer.edges, priced, key=problem.value)
                    time = deadline.share(_DESCENT_SHARE)
                    split, ended = best_split(problem, answer.prices, edges, time)
                    bound = min(bound, attainable(problem, splits.split_bound(problem, split)))
                    converged = ended and answer.solved_lp
    return SplitBound(
        value=round_up(bound * parts.problem.profit_unit(problem)), converged=converged
    )
