"""`solve`: check the options, run a method, and check its answer."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from dm.api.decompositions import Decomposition, checked_tree
from dm.api.instance import Instance, parts_of
from dm.api.limits import (
    INTERRUPTED,
    LOOPS_UNTESTED,
    answer_in_time,
    leaving_time_to_check,
    readied_in_time,
)
from dm.api.result import Result
from dm.api.saving import forbidden_notes, prices_by_id, saved_split, set_aside_ids
from dm.bounds.prices import attainable
from dm.lp.sharing import shareable_minor
from dm.matroids.oracle import suspecting
from dm.methods import registry
from dm.methods.answer import Answer
from dm.methods.greedy import run_greedy
from dm.methods.request import OwnRule, Request, memory_bytes
from dm.model.classes import classify, is_hurried, paper_bound
from dm.model.feasibility import violations
from dm.model.ids import Ids
from dm.model.parts import Parts
from dm.rounding import rules
from dm.support import validate
from dm.support.arrays import Indices, mask_of
from dm.support.clock import clock
from dm.support.cores import thread_count
from dm.support.deadline import Deadline
from dm.support.decimals import nearest, round_up
from dm.support.errors import GuaranteeError, InputError, UnsupportedError

METHODS = tuple(registry.METHODS)
RULES = rules.NAMES
Rule = Callable[[Instance, list[Any]], Iterable[Any]]

_HURRIED = "The time limit was too short to test for every class."


def solve(
    instance: Instance,
    method: str = "auto",
    time_limit: float | None = None,
    seed: int = 0,
    epsilon: float | None = None,
    *,
    rule: str | Rule | None = None,
    decomposition: Decomposition | None = None,
    apex: Iterable[Any] | None = None,
    partition: Iterable[Iterable[Any]] | None = None,
    memory: float | None = None,
    work: float | None = None,
    progress: Callable[[float, float, float], object] | None = None,
    fill: bool = False,
    threads: int | None = None,
    start: Result | Mapping[str, Any] | Iterable[Any] | None = None,
) -> Result:
    """Choose a feasible set of edges of high profit, with ``bound <= guarantee * value``.

    Parameters
    ----------
    instance
        The instance to solve.
    method
        ``"rounding"`` is the algorithm of Ahmadian and Friggstad (ICALP 2017) and nothing more.
        ``"local-ratio"`` proves 3 from the same LP, on any graph. ``"auto"`` improves on
        both. ``"greedy"`` is the baseline, and ``"exact"`` searches until it has a proof.
        ``"treewidth"`` is the exact dynamic program, and ``"ptas"`` the approximation scheme.
    time_limit
        Seconds for the whole call. If it cuts a step short, the result's notes say so.
        Ctrl-C ends the time at once.
    seed
        Seeds every random choice.
    epsilon
        The share of the optimum that ``"ptas"`` may lose; 1/3 by default. Others ignore it.
    rule
        For ``"rounding"``: the one pruning rule to use, in place of all that apply. It may be a
        function of your own, from the instance and the relaxed set's ids to the ids to keep.
    decomposition
        For ``"treewidth"``: the tree decomposition to use, in place of the heuristic's.
    apex
        For ``"ptas"``: the vertices to keep out of the layers, in place of those it picks.
    partition
        For ``"ptas"``: lists of vertices to delete in turn, in place of cutting between layers.
    memory
        The gigabytes that the dynamic program's tables may take; 4 by default.
    work
        For ``"auto"``: a budget that is counted and not timed, so that the answer repeats. A unit
        is about a second. With neither limit, it follows from the size.
    progress
        Called with the seconds so far, the value and the bound, whenever either improves.
    fill
        For ``"rounding"`` and ``"local-ratio"``: afterwards add the edges that still fit, the LP's
        favourites first.
    threads
        The most threads to use. The default is all `available_cores` under a ``time_limit`` with
        no ``work``, and otherwise 2, so that the answer repeats on every machine.
    start
        For ``"auto"`` and ``"exact"``: a feasible solution, as edge ids, a `Result` or the content
        of a solution file. The answer is never worse.

    Examples
    --------
    >>> edges = [{"id": i, "profit": i, "demands": {"a": i / 10}} for i in (1, 2)]
    >>> solve(Instance({"a": 0.3}, edges)).selected
    [1, 2]
    """
    stated = parts_of(instance)
    run = registry.METHODS[validate.choice(method, "method", METHODS)].run
    deadline = Deadline(time_limit)
    seed = validate.count(seed, "seed")
    registry.require_options_for(
        method,
        rule=rule,
        decomposition=decomposition,
        apex=apex,
        partition=partition,
        work=work,
        start=start,
        fill=validate.flag(fill, "fill") or None,
    )

    stated.warn_if_costs()
    with deadline.ended_by_ctrl_c(), suspecting(stated.problem.matroid):
        parts = readied_in_time(stated, deadline)
        untested = parts is not stated
        problem = shareable_minor(parts.problem, parts.problem.usable)
        report = _Reporter(progress, parts.problem.profit_unit(problem))
        hurried = rule is None and is_hurried(problem, deadline.remaining)
        ranked = rules.applicable(classify(problem, hurried), problem)
        classes = list(dict.fromkeys(map(rules.class_of, ranked)))
        if rule is not None and not callable(rule):
            needed = rules.class_of(validate.choice(rule, "rule", RULES))
            if needed not in classes:
                raise UnsupportedError(
                    f"the rule {rule!r} needs an instance of the class {needed}, "
                    f"and this one is only: {', '.join(classes)}"
                )
        vertices = parts.vertices
        request = Request(
            problem,
            classes,
            leaving_time_to_check(parts, deadline),
            seed,
            memory_bytes(memory),
            _own_rule(instance, rule) if callable(rule) else rule,
            None if epsilon is None else validate.share(epsilon, "epsilon"),
            None if decomposition is None else checked_tree(parts, decomposition),
            None if apex is None else mask_of(vertices.find_all(apex, "apex"), len(vertices)),
            None if partition is None else _part_of_each(vertices, partition),
            None if work is None else validate.within(work, "work", 0, 1e9),
            bool(fill),
            report,
            thread_count(threads, timed=math.isfinite(deadline.remaining) and work is None),
            None if start is None else _start_edges(parts, start),
        )
        answer = answer_in_time(run_greedy if untested else run, request)
        notes = {LOOPS_UNTESTED: untested, INTERRUPTED: deadline.cancelled, _HURRIED: hurried}
        result = _checked_result(parts, request, answer.noting(*filter(notes.get, notes)))
    report(problem.value(answer.edges), answer.bound(problem))
    return replace(result, _parts=stated)


class _Reporter:
    """Tells the caller's function of each change."""

    def __init__(
        self, progress: Callable[[float, float, float], object] | None, unit: Fraction
    ) -> None:
        if progress is not None and not callable(progress):
            raise InputError("progress must be a function of the seconds, the value and the bound")
        self._progress, self._unit, self._started = progress, unit, clock()
        self._last: tuple[Fraction, Fraction] | None = None

    def __call__(self, value: Fraction, bound: Fraction) -> None:
        if self._progress is not None and (value, bound) != self._last:
            self._last = value, bound
            figures = nearest(value * self._unit), round_up(bound * self._unit)
            self._progress(clock() - self._started, *figures)


def _own_rule(instance: Instance, rule: Rule) -> OwnRule:
    parts, name = parts_of(instance), getattr(rule, "__name__", type(rule).__name__)

    def prune(relaxed: Indices) -> Indices:
        ids = rule(instance, parts.edges.at(parts.problem.usable[relaxed]))
        return _feasible_edges(parts, ids, f"the answer of the rule {name}")

    return OwnRule(name, prune)


def _start_edges(parts: Parts, start: Result | Mapping[str, Any] | Iterable[Any]) -> Indices:
    if isinstance(start, Mapping) and "selected" not in start:
        raise InputError("start: expected edge ids, a result, or a solution with 'selected'")
    ids: Any = (
        start["selected"] if isinstance(start, Mapping) else getattr(start, "selected", start)
    )
    return _feasible_edges(parts, ids, "start")


def _feasible_edges(parts: Parts, ids: Iterable[Any], what: str) -> Indices:
    """Return the places among the usable edges of a set that the user gave."""
    edges = parts.edges.find_all(ids, what)
    for fault in violations(parts, edges):
        raise InputError(f"{what} is not feasible: {fault}")
    return np.flatnonzero(np.isin(parts.problem.usable, edges))


def _part_of_each(vertices: Ids, partition: Iterable[Iterable[Any]]) -> Indices:
    part = np.full(len(vertices), -1)
    for number, members in enumerate(validate.items(partition, "partition")):
        found = vertices.find_all(members, f"part {number + 1} of the partition")
        for vertex in found[part[found] >= 0].tolist():
            raise InputError(f"partition: {vertices.name(vertex)} is in two parts")
        part[found] = number
    for vertex in np.flatnonzero(part < 0).tolist():
        raise InputError(f"partition: {vertices.name(vertex)} is in no part")
    return part


def _checked_result(parts: Parts, request: Request, answer: Answer) -> Result:
    problem, usable = request.problem, parts.problem.usable
    edges = usable[answer.edges]
    value, bound = problem.value(answer.edges), answer.bound(problem)
    faults = violations(parts, edges)
    if value > bound:
        faults.append(f"the value {nearest(value)} is above the bound {nearest(bound)}")
    guarantee = answer.guarantee
    if guarantee and not answer.shows(problem, guarantee):
        faults.append(
            f"the value {nearest(value)} is not within {nearest(guarantee.factor)} of its bound"
        )
    if faults:
        raise GuaranteeError(f"the answer of {answer.method} failed its check: {'; '.join(faults)}")

    proofs = {"prices": answer.price_bound, "split": answer.split_bound, "search": bound}
    unit = parts.problem.profit_unit(problem)
    return Result(
        selected=parts.edges.at(edges),
        value=nearest(value * unit),
        bound=round_up(bound * unit),
        lp_bound=round_up(answer.price_bound * unit) if answer.solved_lp else None,
        guarantee=None if guarantee is None else float(guarantee.factor),
        status="optimal" if value == bound else "feasible",
        method=answer.method,
        rule=answer.rule,
        classes=request.classes,
        paper_bound=paper_bound(problem, request.classes),
        prices=prices_by_id(parts, problem, answer.prices),
        split=None if answer.split is None else saved_split(parts, answer.split),
        proof=next(
            name
            for name, proven in proofs.items()
            if proven is not None and attainable(problem, proven) == bound
        ),
        set_aside=set_aside_ids(parts),
        trace=answer.trace,
        width=answer.width,
        states=answer.states,
        interrupted=request.deadline.cancelled,
        notes=[*answer.notes, *forbidden_notes(parts), *parts.notes_on(edges)],
        _parts=parts,
        _reason=guarantee.reason if guarantee else None,
    )
