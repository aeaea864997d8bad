"""The methods `treewidth` and `ptas` of `dm.solve`."""

from dataclasses import replace
from fractions import Fraction

from dm.errors import InputError
from dm.problem import Problem
from dm.request import Answer, Request, with_lp_bound
from dm.search.greedy import greedy, refill
from dm.treewidth.layers import by_parts
from dm.treewidth.program import Limits, Outcome, best_edges, contested
from dm.treewidth.scheme import approximate

DEFAULT_EPSILON = Fraction(1, 3)


def run_treewidth(request: Request) -> Answer:
    """The exact dynamic program."""
    problem, deadline = request.problem, request.deadline
    require_no_matroid(problem, "the method treewidth")
    limits = Limits(request.memory)
    outcome = best_edges(problem, limits, deadline, request.tree, all_or_nothing=True)
    answer = Answer.unpriced("treewidth", problem, outcome.edges)
    answer = replace(answer, width=outcome.width, states=outcome.states)
    if not outcome.unsolved:
        return replace(answer, search_bound=problem.value(answer.edges), guarantee=Fraction(1))
    if deadline.remaining or outcome.needed > request.memory:
        raise too_wide(outcome, request.memory, "the method ptas, auto or exact")
    edges = max(refill(problem, outcome.edges), greedy(problem), key=problem.value)
    note = "The time limit cut the dynamic program short, so the rest was filled greedily."
    return replace(answer, edges=edges, notes=(note,))


def run_ptas(request: Request) -> Answer:
    """Layer shifting. If a piece stays open, a guarantee is claimed only if the bounds prove it."""
    problem, epsilon, part = request.problem, request.epsilon, request.part
    require_no_matroid(problem, "the method ptas")
    if part is not None:
        shifts = by_parts(contested(problem), part)
        if shifts.overlap >= len(shifts.cuts):
            raise InputError("the partition has too few parts: deleting each can lose everything")
        epsilon = Fraction(shifts.overlap, len(shifts.cuts)) if epsilon is None else epsilon
    epsilon = DEFAULT_EPSILON if epsilon is None else epsilon
    scheme = approximate(
        problem, epsilon, request.memory, request.deadline, request.seed, request.apex, part
    )
    notes = []
    if scheme.scaled:
        notes.append(f"The program scaled the demands at {scheme.scaled} busy vertex(es).")
    if scheme.searched:
        notes.append(f"CP-SAT took {scheme.searched} piece(s) that were too wide for the program.")
    answer = replace(
        Answer.unpriced("ptas", problem, scheme.edges),
        search_bound=scheme.bound,
        guarantee=1 / scheme.share,
        width=scheme.width,
        states=scheme.states,
        notes=tuple(notes),
    )
    if not scheme.open:
        return answer
    answer = with_lp_bound(answer, problem, request.deadline)
    edges = max(answer.edges, greedy(problem), key=problem.value)
    proven = epsilon < 1 and problem.value(edges) >= (1 - epsilon) * answer.bound(problem)
    note = f"{scheme.open} piece(s) had no proven optimum within the limits, " + (
        "but the bound proves the guarantee." if proven else "so there is no guarantee."
    )
    guarantee = 1 / (1 - epsilon) if proven else None
    return replace(answer, edges=edges, guarantee=guarantee, notes=(*answer.notes, note))


def require_no_matroid(problem: Problem, what: str) -> None:
    """Refuse a matroid that rules out any set of the usable edges."""
    if problem.matroid.rank() < problem.num_edges:
        raise InputError(
            f"{what} takes no matroid, whose constraints do not follow the graph; "
            "use the method auto, rounding or exact"
        )


def too_wide(outcome: Outcome, memory: int, otherwise: str) -> InputError:
    """Return the error for a program that does not fit its budget."""
    size = f"up to {outcome.needed / 1e9:.2g} GB" if memory < outcome.needed < 1e30 else "more"
    return InputError(
        f"the decomposition has width {outcome.width}: the memory budget is {memory / 1e9:g} GB, "
        f"and the tables need {size}. Try {otherwise}, a narrower decomposition, or more memory"
    )
