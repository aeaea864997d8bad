"""Pruning when the edges have a consistent order: 5."""

from collections import defaultdict
from itertools import count

import numpy as np
from scipy.sparse import csr_array

from dm.arrays import Indices
from dm.classes import precedence_graph
from dm.rounding.relaxed_set import RelaxedSet


def prune_consistent_order(relaxed: RelaxedSet) -> Indices:
    """Return a feasible subset worth at least 1/(k^2 + 1) of ``relaxed``: 1/5 on a graph.

    From the largest demands down, each edge joins the first group that holds no large edge of
    its endpoints. Large must mean "among the first k in this order": if ties were broken in any
    other way, a large edge could come after a small one and join its group. Linear time.
    """
    problem = relaxed.problem
    start, vertex = problem.start.tolist(), problem.vertex.tolist()
    large_groups: dict[int, list[int]] = defaultdict(list)
    group = np.zeros(problem.num_edges, dtype=np.int64)
    for edge in _topological_order(precedence_graph(problem)):
        if edge >= problem.num_edges:
            continue
        at_ends = [large_groups[v] for v in vertex[start[edge] : start[edge + 1]]]
        taken = set().union(*at_ends)
        group[edge] = number = next(number for number in count() if number not in taken)
        for groups in at_ends:
            if len(groups) < relaxed.k:
                groups.append(number)
    return problem.best_group(group)


def _topological_order(graph: csr_array) -> list[int]:
    start, heads = graph.indptr.tolist(), graph.indices.tolist()
    waiting = np.bincount(graph.indices, minlength=graph.shape[0]).tolist()
    order = [node for node, tails in enumerate(waiting) if not tails]
    for node in order:  # grows as nodes become ready
        for head in heads[start[node] : start[node + 1]]:
            waiting[head] -= 1
            if not waiting[head]:
                order.append(head)
    if len(order) < len(waiting):
        raise ValueError("the relaxed set has no consistent order")
    return order
