"""Iterated relaxation (the paper's Algorithm 1), with its steps batched."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from dm import tolerances
from dm.arrays import Indices, Mask, indices
from dm.deadline import Deadline
from dm.lp.glop import NumericalError
from dm.lp.packing import Attempt, Optimum, solve_lp, with_retries
from dm.problem import Problem


@dataclass(frozen=True)
class Relaxation:
    """The relaxed set, the first LP's optimum, and the work that it took."""

    edges: Indices
    first: Optimum
    lp_solves: int
    vertices_dropped: int


@dataclass(frozen=True)
class _State:
    """In the paper's letters, ``chosen`` is M', ``free`` is F and ``enforced`` is W."""

    chosen: Indices
    free: Indices
    enforced: Mask


def relax(problem: Problem, deadline: Deadline) -> Relaxation:
    """Return an independent set worth at least the optimum of LP-M.

    At each vertex, the set fits once its k largest demands are taken away, where k is the most
    endpoints that an edge has (the load lemma). All edges must fit by themselves.

    Each round solves one LP, fixes every edge at 0 or 1, and drops every vertex with
    ``|free edges| - x(free edges) <= k``. A few rounds suffice in practice.
    """
    everything = np.arange(problem.num_edges)
    contested = problem.load(everything) > problem.capacity
    state = _State(indices(), everything, contested)
    optima: list[Optimum] = []
    while len(state.free) or not optima:
        state, optimum = with_retries(partial(_round, problem, state, deadline))
        optima.append(optimum)
    dropped = int((contested & ~state.enforced).sum())
    return Relaxation(state.chosen, optima[0], len(optima), dropped)


def _round(
    problem: Problem, state: _State, deadline: Deadline, attempt: Attempt
) -> tuple[_State, Optimum]:
    rest = problem.minor(state.free, state.chosen)
    optimum = solve_lp(rest, state.enforced, attempt, deadline)
    x = np.where(rest.profit > 0, optimum.x, 0)
    one = x >= 1 - tolerances.INTEGRAL
    fractional = ~one & (x > tolerances.INTEGRAL)
    chosen, free = np.union1d(state.chosen, state.free[one]), state.free[fractional]
    if not problem.matroid.is_independent(chosen) or not load_lemma_holds(problem, chosen).all():
        raise NumericalError("the edges at 1 broke a constraint")

    ends = fractional[rest.edge]
    degree = np.bincount(rest.vertex[ends], minlength=rest.num_vertices)
    slack = np.bincount(rest.vertex[ends], 1 - x[rest.edge[ends]], rest.num_vertices)
    # The first test implies the second for an exact x. The second makes sure of it for this x.
    droppable = (
        state.enforced
        & (degree > 0)
        & (slack <= problem.arity + tolerances.ROW)
        & load_lemma_holds(problem, np.union1d(chosen, free))
    )
    if len(free) and fractional.all() and not droppable.any():
        raise NumericalError("no edge was integral and no vertex could be dropped")
    return _State(chosen, free, state.enforced & ~droppable), optimum


def load_lemma_holds(problem: Problem, edges: Indices) -> Mask:
    """Mark the vertices where ``edges`` fit, once the k largest of them are taken away."""
    part = problem.minor(edges)
    return np.asarray(part.load_of_ends(~part.largest_ends(problem.arity)) <= part.capacity)
