"""`min_cost_base`: check the options, run a method, and check its answer."""

import math
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

import numpy as np

from dm.api.base import Base
from dm.api.base_notes import left_out, why_no_base
from dm.api.conflicts import conflicting_vertices
from dm.api.instance import Instance, parts_of
from dm.api.limits import (
    INTERRUPTED,
    LOOPS_UNTESTED,
    leaving_time_to_check,
    readied_in_time,
)
from dm.api.saving import forbidden_notes, prices_by_id, set_aside_ids
from dm.matroids.oracle import suspecting
from dm.methods.bases.answer import BaseAnswer
from dm.methods.bases.problem import BaseProblem, base_problem, scaled_to_the_optimum
from dm.methods.bases.registry import BASE_METHODS
from dm.methods.bases.repair import base_by_repair
from dm.methods.bases.request import BaseRequest
from dm.model.parts import Parts
from dm.rounding.relaxation import fits_but_for
from dm.support import tolerances, validate
from dm.support.arrays import Indices, indices
from dm.support.cores import thread_count
from dm.support.deadline import Deadline, OutOfTimeError
from dm.support.decimals import nearest, round_up
from dm.support.errors import GuaranteeError

# With repair, the LP may take this share of the time.
_LP_SHARE = 0.7
# The seconds for each end that are kept back to check the answer.
_RESERVE = 4e-7
# Seeking the matroid's loops may add this share to the limit, all of which is left for one pass.
_OVERTIME = 0.02
_NO_PASS = (
    "The time ended within the first greedy pass over the edges, before any base was known. One "
    "that fits may well exist."
)
NONE_FITS_YET = "The time ended before a base that fits was known. There may still be one."
_GREEDY_NOTES = {
    True: "This base is greedy's. It fits, but may cost more than the LP.",
    False: "Greedy found no base that fits. This is the cheapest of all, with no guarantee on its "
    "congestion.",
}


def min_cost_base(
    instance: Instance,
    method: str = "rounding",
    time_limit: float | None = None,
    seed: int = 0,
    *,
    repair: bool = False,
    threads: int | None = None,
) -> Base:
    """Find a base with ``cost <= lp_bound`` and ``congestion <= 1 + k``, or prove that none fits.

    Each edge's profit is its cost, and k is the most endpoints that an edge has. A vertex's load
    exceeds its capacity by at most its k largest demands (Ahmadian and Friggstad, ICALP 2017). In
    a spanning tree with unit demands, a degree exceeds its bound by at most 1 (Singh and Lau, STOC
    2007).

    Parameters
    ----------
    instance
        The instance, whose matroid says what a base is.
    method
        ``"rounding"`` is the above. ``"exact"`` seeks the cheapest base that fits.
    time_limit
        Seconds for the whole call. If the LP takes longer, the base is a greedy one, which has no
        guarantee. Ctrl-C ends the time at once.
    seed
        Seeds every random choice.
    repair
        For ``"rounding"``: also seek a base that fits, and put it in ``repaired``.
    threads
        The most threads to use. The default is all `available_cores` under a ``time_limit``, and
        otherwise 2, so that the answer repeats on every machine.

    Examples
    --------
    >>> edges = [{"id": u + v, "cost": cost, "demands": {u: 1, v: 1}}
    ...          for u, v, cost in [("a", "b", 1), ("a", "c", 1), ("b", "c", 5)]]
    >>> base = min_cost_base(Instance({"a": 1, "b": 2, "c": 1}, edges, {"kind": "graphic"}))
    >>> base.selected, base.cost, base.status
    (['ab', 'bc'], 6, 'optimal')
    """
    parts = parts_of(instance)
    return BaseCall(method, time_limit, seed, repair=repair, threads=threads).solve(parts)


class BaseCall:
    """The checked options of `min_cost_base`. The time runs from when this is made."""

    def __init__(
        self,
        method: str = "rounding",
        time_limit: float | None = None,
        seed: int = 0,
        *,
        repair: bool = False,
        threads: int | None = None,
    ) -> None:
        self._method = validate.choice(method, "method", BASE_METHODS)
        self.deadline, self.seed = Deadline(time_limit), validate.count(seed, "seed")
        self.threads = thread_count(threads, timed=math.isfinite(self.deadline.remaining))
        self.time_limit, self._repair = time_limit, repair and method == "rounding"

    def solve(self, parts: Parts, reserve: float = 0) -> Base:
        """Return a checked base. The caller keeps ``reserve`` seconds for its own last steps."""
        with self.deadline.ended_by_ctrl_c(), suspecting(parts.problem.matroid):
            base = self._from_the_first_pass(parts, reserve)
        return self.marked(base)

    def marked(self, base: Base) -> Base:
        """Return the base as one that says so, if Ctrl-C has ended the time."""
        if base.interrupted or not self.deadline.cancelled:
            return base
        repaired, notes = base.repaired and self.marked(base.repaired), [*base.notes, INTERRUPTED]
        return replace(base, interrupted=True, repaired=repaired, notes=notes)

    def _from_the_first_pass(self, stated: Parts, reserve: float) -> Base:
        first_pass = self.deadline.share(1 + _OVERTIME)
        parts = readied_in_time(stated, self.deadline, _OVERTIME)
        no_base = BaseAnswer(self._method, None, np.zeros(0))
        try:
            with first_pass.enforced():
                posed = base_problem(parts)
        except OutOfTimeError:
            return _checked_base(parts, None, replace(no_base, notes=(_NO_PASS,)))
        if posed is None:
            base = _checked_base(parts, None, replace(no_base, refuted_by="rank"))
            base = self._with_faults(parts, base, indices())
        else:
            base = self._by_the_method(parts, posed, reserve)
        return base if parts is stated else replace(base, notes=[*base.notes, LOOPS_UNTESTED])

    def _by_the_method(self, parts: Parts, posed: BaseProblem, reserve: float) -> Base:
        """No deadline is enforced on a check, so the time for it is kept back."""
        reserve += _RESERVE * len(parts.problem.edge)
        deadline = leaving_time_to_check(parts, self.deadline).sooner(reserve)
        problem = scaled_to_the_optimum(posed.problem, deadline.share(0.5))
        posed = posed._replace(problem=problem)
        request = BaseRequest(*posed, deadline, self.seed, self.threads, self.time_limit != 0)
        with deadline.enforced():
            answer = BASE_METHODS[self._method](request.share(_LP_SHARE if self._repair else 1))
        base = _checked_base(parts, posed, answer)
        if answer.refuted_by == "prices":
            return self._with_faults(parts, base, np.flatnonzero(answer.prices))
        if answer.refuted_by == "search":
            blamed = conflicting_vertices(problem, deadline, self.seed)
            return self._with_faults(parts, base, blamed)
        if not self._repair or answer.edges is None:
            return base
        with deadline.enforced():
            mended = base_by_repair(request, answer)
        notes = [*base.notes, *mended.notes[len(answer.notes) :]]
        if mended.edges is None:
            verdict = "It proved that none does" if mended.refuted_by else "There may still be one"
            return replace(base, notes=[*notes, f"Repair found no base that fits. {verdict}."])
        return replace(base, repaired=_checked_base(parts, posed, mended), notes=notes)

    def _with_faults(self, parts: Parts, base: Base, blamed: Indices) -> Base:
        """Say why no base fits, unless that takes another pass for which there is no time."""
        with suppress(OutOfTimeError), self.deadline.enforced():
            return replace(base, notes=[*why_no_base(parts, base.proof, blamed), *base.notes])
        return base


def _checked_base(parts: Parts, posed: BaseProblem | None, answer: BaseAnswer) -> Base:
    whole, edges = parts.problem, answer.edges
    problem, cheapest = posed or (whole, indices())
    bound = None if answer.refuted_by else answer.bound(problem)
    lp_bound = answer.price_bound if answer.trace else None
    notes, spare = list(answer.notes), answer.spare
    status, cost = "infeasible" if answer.refuted_by else "unknown", None
    if edges is not None and bound is not None:
        cost, fits = problem.value(edges), not len(problem.overloaded(edges))
        faults = {
            "it is no base": len(edges) != len(cheapest)
            or not problem.matroid.is_independent(edges),
            "it is overloaded too far": spare is not None
            and not fits_but_for(problem, edges, spare).all(),
            "it fits and costs less than the bound": fits and cost < bound,
            "it costs more than the LP": bool(spare)
            and cost * (1 - Fraction(tolerances.GUARANTEE)) > (lp_bound or 0),
        }
        for fault in (fault for fault, found in faults.items() if found):
            raise GuaranteeError(f"the answer of {answer.method} failed its check: {fault}")
        status = "overloaded" if not fits else "optimal" if cost == bound else "feasible"
        if spare is None:
            notes.append(_GREEDY_NOTES[fits])
        if spare and lp_bound is not None and lp_bound < cost <= bound:
            lp_bound = cost  # the prices fell short of the LP optimum by a rounding error
    elif posed and not answer.refuted_by:
        notes.append(NONE_FITS_YET)

    chosen = indices() if edges is None else whole.feasible_alone[edges]
    by_prices = answer.price_bound is not None and bound == replace(
        answer, search_bound=None
    ).bound(problem)
    refuted = answer.refuted_by and parts.matroid_spec is not None
    remarks = [] if refuted else left_out(parts, len(cheapest))

    def rounded_down(amount: Fraction | None) -> float | None:
        return None if amount is None or not posed else -round_up(-posed.stated_cost(whole, amount))

    return Base(
        selected=parts.edges.at(chosen),
        cost=None if cost is None else nearest(whole.value(chosen)),
        bound=rounded_down(bound),
        lp_bound=rounded_down(lp_bound),
        congestion=None if cost is None else whole.congestion(chosen),
        guarantee=None if cost is None or spare is None else float(1 + spare),
        status=status,
        method=answer.method,
        prices=prices_by_id(parts, problem, answer.prices),
        proof=answer.refuted_by or ("prices" if by_prices else "search"),
        set_aside=set_aside_ids(parts),
        trace=answer.trace,
        repaired=None,
        notes=[*notes, *remarks, *forbidden_notes(parts)],
    )
