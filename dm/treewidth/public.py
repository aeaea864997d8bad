"""Decompositions and relaxed solutions under the user's ids."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import numpy as np

from dm import fields
from dm.arrays import Indices, Mask, indices
from dm.deadline import Deadline
from dm.decimals import nearest
from dm.errors import InputError
from dm.feasibility import dependence, overloads
from dm.instance import Instance, require_instance
from dm.request import memory_bytes
from dm.treewidth import relaxed
from dm.treewidth.decomposition import Tree, min_fill_tree, validate
from dm.treewidth.methods import require_no_matroid, too_wide
from dm.treewidth.program import Limits, best_edges
from dm.treewidth.scaling import most_large, scaling

_MOST_GUESSES = 20_000


@dataclass(frozen=True)
class Decomposition:
    """A tree decomposition. It is validated when it is used with an instance.

    Attributes
    ----------
    bags
        The vertex ids in each bag.
    links
        The edges of the tree, as pairs of positions in ``bags``.
    """

    bags: Sequence[Sequence[Any]] = field(repr=False)
    links: Sequence[tuple[int, int]] = field(repr=False)

    @property
    def width(self) -> int:
        """The size of the largest bag, less 1."""
        return max([1, *map(len, self.bags)]) - 1

    def __repr__(self) -> str:
        return f"<Decomposition: {len(self.bags)} bags, width {self.width}>"


def decompose(instance: Instance) -> Decomposition:
    """Return a tree decomposition of the instance's graph, by the min-fill heuristic."""
    require_instance(instance)
    tree = min_fill_tree(instance._problem)
    ids, start = instance._vertices.at(tree.vertex), tree.start.tolist()
    bags = [ids[start[bag] : start[bag + 1]] for bag in range(len(start) - 1)]
    return Decomposition(bags, [(a, b) for a, b in tree.links.tolist()])


def checked_tree(instance: Instance, decomposition: Decomposition) -> Tree:
    """Return the decomposition by position, or raise `InputError` if it is not one."""
    if not isinstance(decomposition, Decomposition):
        raise InputError("expected a Decomposition; get one from dm.read_decomposition")
    bags = [
        instance._vertices.find_all(bag, f"bag {number}")
        for number, bag in enumerate(fields.items(decomposition.bags, "bags"))
    ] or [indices()]
    links = []
    for link in fields.items(decomposition.links, "links"):
        links.append([fields.count(end, "a link's bag") for end in fields.items(link, "a link")])
        if len(links[-1]) != 2 or max(links[-1]) >= len(bags):
            raise InputError(f"the link {link} does not join two of the {len(bags)} bags")
    start = np.cumsum([0, *map(len, bags)])
    tree = Tree(start, np.concatenate(bags), indices(links).reshape(-1, 2))
    validate(tree, instance._problem, instance._vertices.name, instance._edges.name)
    return tree


@dataclass(frozen=True, kw_only=True)
class RelaxedSolution:
    """An epsilon-relaxed solution, in the sense of Ahmadian and Friggstad (ICALP 2017).

    Attributes
    ----------
    selected, value
        Its edge ids and their profit. They may exceed a capacity by the share epsilon.
    large
        The large edges at each vertex that has any: the paper's M_v.
    pruned
        A feasible subset, worth at least ``1 - 2 * k * epsilon`` of it.
    largest_table
        The most states in a table of the dynamic program; 0 if none ran.
    """

    selected: list[Any] = field(repr=False)
    value: float
    large: dict[Any, list[Any]] = field(repr=False)
    pruned: list[Any] = field(repr=False)
    largest_table: int


def best_relaxed(
    instance: Instance,
    epsilon: float,
    *,
    decomposition: Decomposition | None = None,
    memory: float | None = None,
) -> RelaxedSolution:
    """Return the most profitable epsilon-relaxed solution: at least ``1 - k * epsilon`` of OPT.

    This is the paper's program to the letter. It guesses up to ``1 / epsilon**2`` large edges at
    every vertex, so it suits only small degrees or a large epsilon. `solve` has the options.
    """
    require_instance(instance)
    share, budget, usable = _epsilon(epsilon), memory_bytes(memory), instance._problem.usable
    tree = None if decomposition is None else checked_tree(instance, decomposition)
    problem = instance._problem.minor(usable)
    require_no_matroid(problem, "the relaxed program")
    scalings = {}
    for vertex, ends in relaxed.demanding_ends(problem, range(problem.num_vertices)).items():
        demands, capacity = problem.demand[ends].tolist(), int(problem.capacity[vertex])
        if sum(demands) > capacity or len(ends) > most_large(share):
            guesses = scaling(demands, capacity, share, len(instance.edge_ids), True, _MOST_GUESSES)
            if guesses is None:
                raise InputError(
                    f"{instance._vertices.name(vertex)} has more than {_MOST_GUESSES} sets of "
                    "large edges to guess; try a larger epsilon, or the method ptas"
                )
            if len(guesses.large) * (guesses.limit + 1) >= 2**61:
                raise InputError(f"epsilon is too small ({epsilon}); use the method treewidth")
            scalings[vertex] = guesses
    outcome = best_edges(problem, Limits(budget), Deadline(), tree, scalings, all_or_nothing=True)
    if outcome.unsolved:
        raise too_wide(outcome, budget, "a larger epsilon")
    large = relaxed.large_ends(problem, outcome.edges, scalings)
    return _named(instance, outcome.edges, large, outcome.largest_table)


def sparsify(instance: Instance, selected: Iterable[Any], epsilon: float) -> RelaxedSolution:
    """Thin out a feasible set until it is a relaxed solution, keeping ``1 - k * epsilon`` of it.

    This is the paper's sparsification lemma, derandomised. It holds under any matroid.
    """
    require_instance(instance)
    edges, usable = instance._edges.find_all(selected, "selected"), instance._problem.usable
    for fault in overloads(instance, edges) + dependence(instance, edges):
        raise InputError(f"the selected edges are not feasible: {fault}")
    problem = instance._problem.minor(usable)
    kept, large = relaxed.sparsify(problem, np.searchsorted(usable, edges), _epsilon(epsilon))
    return _named(instance, kept, large, 0)


def _epsilon(value: float) -> Fraction:
    if not (share := fields.share(value, "epsilon")):
        raise InputError("epsilon must be above 0")
    return share


def _named(instance: Instance, edges: Indices, large: Mask, table: int) -> RelaxedSolution:
    usable = instance._problem.usable
    problem, by_vertex = instance._problem.minor(usable), dict[Any, list[Any]]()
    vertices = instance._vertices.at(problem.vertex[large])
    for vertex, edge in zip(vertices, instance._edges.at(usable[problem.edge[large]]), strict=True):
        by_vertex.setdefault(vertex, []).append(edge)
    return RelaxedSolution(
        selected=instance._edges.at(usable[edges]),
        value=nearest(problem.value(edges)),
        large=by_vertex,
        pruned=instance._edges.at(usable[relaxed.prune(problem, edges, large)]),
        largest_table=table,
    )
