"""The classes of instances in Theorem 1, and the paper's bound for each.

Every test takes near-linear time and is exact. It is meant for a problem whose edges all fit by
themselves.
"""

from fractions import Fraction

import numpy as np
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import connected_components

from dm.arrays import Mask, components
from dm.problem import Problem

PAPER_BOUNDS = {
    "general": Fraction(25, 3),
    "bipartite": Fraction(7),
    "consistent-order": Fraction(5),
    "conflict-free": Fraction(4),
}


def classify(problem: Problem) -> list[str]:
    """Return the names of the classes that ``problem`` belongs to."""
    graph = problem.arity <= 2
    belongs = {
        "hypergraph": not graph,
        "general": graph,
        "bipartite": graph and left_side(problem) is not None,
        "consistent-order": has_consistent_order(problem),
        "conflict-free": graph and is_conflict_free(problem),
        "small": smallness(problem) * problem.arity**2 < 1,
    }
    return [name for name, member in belongs.items() if member]


def paper_bound(problem: Problem, classes: list[str]) -> float | None:
    """Return the tightest ratio that Theorem 1 states for these classes; None on a hypergraph."""
    if problem.arity > 2:
        return None
    bounds = [float(PAPER_BOUNDS[name]) for name in classes if name in PAPER_BOUNDS]
    # The proof for small demands loses 37 eps^(1/3), which is below 1 only for eps < 2e-5.
    loss = 37 * float(smallness(problem)) ** (1 / 3)
    return min([*bounds, 1 / (1 - loss)] if loss < 1 else bounds)


def left_side(problem: Problem) -> Mask | None:
    """Mark one side of a bipartition of a graph, or return None if it has an odd cycle."""
    size = problem.num_vertices
    first = problem.start[:-1][np.diff(problem.start) == 2]
    u, v = problem.vertex[first], problem.vertex[first + 1]
    # In the double cover, the two copies of a vertex are connected exactly by odd closed walks.
    component = components(np.concatenate([u, v]), np.concatenate([v, u]) + size, 2 * size)
    if (component[:size] == component[size:]).any():
        return None
    return np.asarray(component[:size] < component[size:])


def precedence_graph(problem: Problem) -> csr_array:
    """Return a digraph with a path from each edge to those of smaller demand at a shared vertex.

    Nodes ``0 .. num_edges - 1`` are the edges. One more node between each two neighbouring demand
    values of a vertex keeps the size linear.
    """
    order = problem.ends_by_demand
    vertex, demand, edge = problem.vertex[order], problem.demand[order], problem.edge[order]
    new_vertex = np.diff(vertex, prepend=-1) != 0
    new_level = new_vertex | (np.diff(demand, prepend=-1) != 0)
    level = np.cumsum(new_level) - 1
    has_larger = ~new_vertex[new_level][level]
    below = problem.num_edges + level
    tails = np.concatenate([edge, below[has_larger] - 1])
    heads = np.concatenate([below, edge[has_larger]])
    size = problem.num_edges + int(new_level.sum())
    return coo_array((np.ones(len(tails)), (tails, heads)), shape=(size, size)).tocsr()


def has_consistent_order(problem: Problem) -> bool:
    """Can the edges be ordered so that demands never rise along the order at any vertex?"""
    graph = precedence_graph(problem)
    count, _ = connected_components(graph, connection="strong")
    return bool(count == graph.shape[0])


def is_conflict_free(problem: Problem) -> bool:
    """Do any two edges fit together?"""
    return bool((problem.load_of_ends(problem.largest_ends(2)) <= problem.capacity).all())


def smallness(problem: Problem) -> Fraction:
    """Return the largest demand over capacity: the paper's epsilon."""
    relative = problem.relative_demand
    # Floats narrow the field, and fractions pick the winner.
    close = (relative > 0) & (relative >= relative.max(initial=0) * (1 - 1e-12))
    capacity = problem.capacity[problem.vertex[close]]
    pairs = set(zip(problem.demand[close].tolist(), capacity.tolist(), strict=True))
    return max((Fraction(*pair) for pair in pairs), default=Fraction(0))
