"""The methods of `dm.solve`, on a problem whose edges are all feasible by themselves."""

import math
from dataclasses import replace
from fractions import Fraction

from dm.deadline import OutOfTimeError
from dm.request import Answer, Request, with_lp_bound
from dm.rounding import rules
from dm.rounding.relaxation import relax
from dm.rounding.relaxed_set import RelaxedSet
from dm.search.greedy import greedy, refill
from dm.treewidth.methods import run_ptas, run_treewidth

# With no time limit, `auto` gives CP-SAT this much deterministic time, up to this many edges.
_AUTO_WORK = 1.0
_AUTO_EDGES = 2000


def run_greedy(request: Request) -> Answer:
    """The baseline."""
    return Answer.unpriced("greedy", request.problem, greedy(request.problem))


def run_rounding(request: Request) -> Answer:
    """Relax, then keep the best that a pruning rule leaves."""
    problem = request.problem
    try:
        relaxation = relax(problem, request.deadline)
    except OutOfTimeError:
        note = (
            "The time limit cut the LP short, so the rounding did not run and gives no guarantee."
        )
        return replace(run_greedy(request), notes=(note,))
    relaxed = RelaxedSet(problem.minor(relaxation.edges), problem.arity)
    names = request.classes if request.rule is None else [request.rule]
    kept = {name: relaxation.edges[rules.prune(name, relaxed, request.seed)] for name in names}
    best = max(kept, key=lambda name: problem.value(kept[name]))
    return Answer(
        "rounding",
        kept[best],
        relaxation.first.prices,
        relaxation.first.bound,
        solved_lp=True,
        guarantee=None if best in rules.RANDOMISED else rules.factor(names[0], problem),
        rule=best,
        trace=relaxation.trace,
    )


def run_exact(request: Request) -> Answer:
    """CP-SAT from the greedy answer, after the LP for a bound that can be checked."""
    problem = request.problem
    answer = replace(run_greedy(request), method="exact")
    answer = with_lp_bound(answer, problem, request.deadline.share(0.5))
    answer = _search(request, answer, math.inf)
    if problem.value(answer.edges) == answer.bound(problem):
        return replace(answer, guarantee=Fraction(1))
    note = "The time limit ended the search before it proved the optimum."
    return replace(answer, notes=(*answer.notes, note))


def run_auto(request: Request) -> Answer:
    """Round, refill the room that pruning left, and let CP-SAT improve on that."""
    problem = request.problem
    answer = replace(run_rounding(request), method="auto")
    if answer.solved_lp:
        options = [
            refill(problem, kept, answer.prices) for kept in (answer.edges, answer.edges[:0])
        ]
        answer = replace(answer, edges=max([*options, greedy(problem)], key=problem.value))
    if math.isfinite(request.deadline.remaining):
        return _search(request, answer, math.inf)
    return _search(request, answer, _AUTO_WORK) if problem.num_edges <= _AUTO_EDGES else answer


def _search(request: Request, answer: Answer, work: float) -> Answer:
    problem = request.problem
    if not request.deadline.remaining or problem.value(answer.edges) == answer.bound(problem):
        return answer
    from dm.search.cpsat import search  # CP-SAT's wrapper loads pandas

    found = search(problem, answer.edges, answer.prices, request.deadline, request.seed, work)
    edges = answer.edges if found.edges is None else found.edges
    return replace(answer, edges=edges, search_bound=found.bound)


RUNNERS = {
    "auto": run_auto,
    "rounding": run_rounding,
    "greedy": run_greedy,
    "exact": run_exact,
    "treewidth": run_treewidth,
    "ptas": run_ptas,
}
