"""Max-sum belief propagation with reinforcement, in which each row is an exact knapsack.

A row tells each of its edges what taking it would cost the row's other edges. An edge's belief is
its profit less those costs. Growing all beliefs a little after each sweep makes them agree.
"""

import math
from typing import NamedTuple

import numpy as np

from dm.matroids.interface import Matroid
from dm.search.rows import affordable_cells, send
from dm.search.state import SearchState
from dm.support.arrays import Floats, Mask, descending, mask_of
from dm.support.budget import Budget

# Tables get coarser rather than allow fewer sweeps than this.
FEWEST_SWEEPS = 6
# The sets of the last part of a run are decoded this often.
_DECODE_FROM, _DECODE_EVERY = 0.45, 0.08
_WORK_PER_EDGE = 4e-8
# Runs grow longer beyond so many edges for each end of an edge, but only up to this factor.
_STRETCH_FROM, _MOST_STRETCH = 500, 40.0
# With so few ends for each row, sets differ in small pieces, and merging quick runs does better.
_SPARSE_ENDS = 10


class Schedule(NamedTuple):
    """How a run goes. By its end, the beliefs have grown by the factor ``exp(growth)``."""

    sweeps: int
    damping: float = 0.15  # the share of an old message that stays
    growth: float = 1.6


def stretch(state: SearchState) -> float:
    """Return how many times longer than usual a run is worth making.

    On a large problem luck evens out, so one slow run beats the best of many quick ones. But where
    the beliefs mislead, as with many ties, it would only keep the other moves from their turns.
    """
    edges, ends = len(state.layout.profit), len(state.layout.row)
    if state.beliefs_mislead or ends <= _SPARSE_ENDS * len(state.layout.limit):
        return 1.0
    size = edges / (_STRETCH_FROM * max(ends / edges, 2))
    return min(max(size, 1) ** 2, _MOST_STRETCH)


def propagate(state: SearchState, bias: Floats, schedule: Schedule, budget: Budget) -> Mask:
    """Return a feasible set for the profits plus ``bias``."""
    sweeps, damping, growth = schedule
    cells = affordable_cells(state.layout, budget.left / FEWEST_SWEEPS)
    message, matroid_message = state.message.copy(), state.matroid_message.copy()
    belief, best = state.belief() + bias, np.zeros(len(bias), np.bool_)
    progress, due, decodings = 0.0, _DECODE_FROM, 0
    # The run ends once less than so many sweeps are left. The clock would stop a matroid's sweep
    # that overshoots, and the whole run would be lost.
    room = 1.5 if state.separate_matroid and math.isinf(budget.work) else 0.5
    for sweep in range(1, sweeps + 1):
        before, used = budget.spent, budget.progress
        send(state.layout, message, belief, damping, cells, budget)
        if state.separate_matroid:
            _send_from_matroid(state.problem.matroid, matroid_message, belief, damping, budget)
        state.sweep_work = budget.spent - before
        ending = (1 + room) * budget.progress - room * used >= 1
        earlier, progress = progress, 1 if ending else max(budget.progress, sweep / sweeps)
        if not state.calibrated and progress >= 0.25:
            state.message, state.matroid_message = message.copy(), matroid_message.copy()
            _calibrate(state)
        belief *= np.exp(growth * (progress**2 - earlier**2))
        if progress >= 1 or (progress >= due and sweep >= 4 * (decodings + 1)):
            best = state.merge(best, state.decode(belief)) if decodings else state.decode(belief)
            slowdown = 10 if state.separate_matroid else 1
            budget.spent += _WORK_PER_EDGE * (len(bias) + 5000) * slowdown
            due, decodings = progress + _DECODE_EVERY, decodings + 1
        if progress >= 1:
            break
    return best


def _send_from_matroid(
    matroid: Matroid, message: Floats, belief: Floats, damping: float, budget: Budget
) -> None:
    """An edge costs the matroid the best that could take its place, or the worst that it evicts."""
    value = belief - message
    base = matroid.greedy(descending(value))
    cost, pairs = np.where(mask_of(base, len(value)), 0, np.inf), 0
    for entering, leaving in matroid.circuits(base):
        np.minimum.at(cost, entering, value[leaving])
        np.maximum.at(cost, leaving, value[entering])
        pairs += len(entering)
    change = (1 - damping) * (-np.maximum(cost, 0) - message)
    message += change
    belief += change
    budget.spent += _WORK_PER_EDGE * (pairs + 5 * len(value) + 2000)


def _calibrate(state: SearchState) -> None:
    belief, profit = state.belief(), state.layout.profit
    wanted = (belief > 0) & (profit > 0)
    share = np.median(belief[wanted] / profit[wanted]) if wanted.any() else 0.1
    state.belief_scale, state.calibrated = share * profit, True
