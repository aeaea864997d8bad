"""The capacities, demands and profits of the families. All are whole numbers."""

import numpy as np
from numpy.random import Generator

from .graphs import Graph, Table

DEMANDS = ("uniform", "heavy_tailed", "near_half", "small", "equal", "conflict_free", "unit")
PROFITS = ("weak", "strong", "uncorrelated", "inverse")


def draw_capacities(demands: str, graph: Graph, rng: Generator) -> Table:
    """Uniform in 1000..3000; for unit demands, 2 or 3."""
    low, high = (2, 3) if demands == "unit" else (1000, 3000)
    return rng.integers(low, high + 1, size=graph.vertices)


def draw_demands(
    kind: str, graph: Graph, capacities: Table, small_share: float, rng: Generator
) -> tuple[Table, Table]:
    """Return the demand at each end, and the size of each edge or, if there are tasks, each task.

    No demand exceeds its vertex's capacity.
    """
    room = capacities[graph.endpoints]
    if kind == "uniform" and graph.task is not None:
        size = rng.integers(50, 700, size=graph.task.max(initial=-1) + 1)
        spread = rng.uniform(0.7, 1.4, size=room.shape)
        return np.rint(size[graph.task, None] * spread).astype(np.int64), size
    # Where in its distribution each demand lies. The placements of a task are alike.
    level = rng.random(room.shape)
    if graph.task is not None:
        level = rng.random(len(room))[graph.task, None] * (0.8 + 0.2 * level)
    match kind:
        case "uniform":
            amounts = 10 + 991 * level
        case "heavy_tailed":
            amounts = np.minimum(100 * (1 - level) ** (-1 / 1.1), room)
        case "near_half":
            amounts = room * (0.45 + 0.1 * level)
        case "small":
            amounts = 1 + np.floor(room * small_share) * level
        case "unit":
            amounts = np.ones(room.shape)
        case "equal":
            amounts = np.broadcast_to(10 + 991 * level[:, :1], room.shape)
        case _:
            amounts = 10 + (room // 2 - 9) * level
    demands = amounts.astype(np.int64)
    mean = demands.mean(axis=1)
    if graph.task is not None:
        mean = np.bincount(graph.task, mean) / np.bincount(graph.task)
    return demands, mean.astype(np.int64)


def draw_profits(kind: str, sizes: Table, rng: Generator) -> Table:
    """Return a profit for each size, more or less correlated with it."""
    match kind:
        case "weak":
            return sizes + rng.integers(1, 200, size=len(sizes))
        case "strong":
            return sizes + 100
        case "inverse":
            return int(sizes.max()) - sizes + rng.integers(1, 200, size=len(sizes))
        case _:
            return rng.integers(1, 1001, size=len(sizes))
