"""Keeping a time limit around a method: before it starts, when it gives up, and after it ends."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from dm.methods.answer import Answer
from dm.methods.request import Request
from dm.model.parts import Parts
from dm.support.compiled import load_if_large
from dm.support.deadline import Deadline, OutOfTimeError

INTERRUPTED = "Ctrl-C ended the time. This is the best so far."
LOOPS_UNTESTED = "The time was too short to ask the matroid which edges to set aside."
_GAVE_UP = "The time limit cut the method short, so this is greedy's answer."

# The search for loops may take this share of the time, and the last check may keep back the second.
_LOOPS_SHARE, _MOST_CHECKING_SHARE = 0.4, 0.4
# Loading the compiled code may take so long, and cannot be cut short.
_LOADING_SECONDS = 0.5


def readied_in_time(parts: Parts, deadline: Deadline, share: float = _LOOPS_SHARE) -> Parts:
    """Return ``parts`` once its usable edges are known, or a copy in which loops count as usable.

    Greedy and the prices' bound are right on such a copy too. Other algorithms may not be.
    """
    if 0 < deadline.remaining < math.inf:
        load_if_large(len(parts.problem.edge))  # or a fallback might, after the time has ended
    with suppress(OutOfTimeError), deadline.sooner(_LOADING_SECONDS).share(share).enforced():
        _ = parts.problem.usable
        return parts
    matroid = parts.problem.matroid.assuming_no_loops()
    return replace(parts, problem=replace(parts.problem, matroid=matroid))


def leaving_time_to_check(parts: Parts, deadline: Deadline) -> Deadline:
    """Return the deadline of a method whose answer the matroid must still test."""
    seconds = parts.problem.matroid.seconds_to_test()
    return deadline.sooner(min(seconds, _MOST_CHECKING_SHARE * deadline.remaining))


def answer_in_time(run: Callable[[Request], Answer], request: Request) -> Answer:
    """Run a method under the enforced deadline. If it has nothing to show, greedy answers."""
    problem = request.problem
    try:
        with request.deadline.enforced():
            answer = run(request)
    except OutOfTimeError:
        with request.deadline.enforced():
            answer = Answer.greedy(problem).noting(_GAVE_UP)
    if request.start is None:
        return answer
    return replace(answer, edges=max(answer.edges, request.start, key=problem.value))
