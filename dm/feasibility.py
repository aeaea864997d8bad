"""The exact feasibility check, in the user's own ids and numbers."""

import numpy as np

from dm.arrays import Indices, mask_of
from dm.decimals import as_typed
from dm.instance import Instance


def overloads(instance: Instance, edges: Indices) -> list[str]:
    """Describe each capacity that ``edges`` exceed."""
    problem = instance._problem
    load, scale = problem.load(edges), problem.demand_scale
    return [
        f"{instance._vertices.name(vertex)} has load {as_typed(int(load[vertex]), scale)}, "
        f"above its capacity {as_typed(int(problem.capacity[vertex]), scale)}"
        for vertex in np.flatnonzero(load > problem.capacity).tolist()
    ]


def dependence(instance: Instance, edges: Indices) -> list[str]:
    """Name an edge that makes ``edges`` dependent, if there is one."""
    matroid = instance._problem.matroid
    surplus = edges[~mask_of(matroid.greedy(edges), matroid.size)[edges]]
    return [
        f"{instance._edges.name(edge)} makes the set dependent in the matroid"
        for edge in surplus[:1].tolist()
    ]
