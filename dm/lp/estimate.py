"""Near-optimal prices from the matroid's greedy algorithm alone."""

from typing import NamedTuple

import numpy as np

from dm.arrays import Floats, indices, mask_of
from dm.deadline import Deadline
from dm.lp.program import Program

_MOST_STEPS = 1000
# The step shrinks geometrically, from this share of a typical price to a thousandth of that.
_FIRST_STEP, _DECAY = 0.3, 1e-3
# Between pricings of all edges, steps look only at so many disjoint greedy sets. Pricings come
# twice as often after one finds more than this share of its best set missing, else half as often.
_CANDIDATE_SETS, _STALE, _LONGEST_WAIT = 4, 0.02, 32
# The greedy sets of the steps from this share on are averaged.
_SETTLED = 0.6


class Estimate(NamedTuple):
    """Duals, how often each edge was chosen near them, and roughly how far off they may be."""

    duals: Floats
    frequency: Floats
    error: float


def estimate(program: Program, deadline: Deadline) -> Estimate:
    """Minimise the Lagrangian bound by subgradient steps, scaled at each vertex as in Adam."""
    vertices, edges = program.demands.shape
    steps = min(_MOST_STEPS, 30 + 5 * vertices)
    scale = _FIRST_STEP * (np.abs(program.objective).sum() or 1) / max(program.demands.sum(), 1e-9)
    duals, drift, spread = np.zeros(vertices), np.zeros(vertices), np.zeros(vertices)
    chosen, count, counted = indices(), np.zeros(edges), 0
    candidates, due, wait = indices(), 0, _LONGEST_WAIT
    for step in range(steps):
        deadline.check()
        if step == due:
            reduced = program.reduced(duals)
            wanted = program.best_sets(reduced)
            stale = (~mask_of(candidates, edges)[wanted]).sum() > _STALE * len(wanted)
            wait = max(wait // 2, 1) if stale else min(2 * wait, _LONGEST_WAIT)
            due = step + wait
            candidates = np.union1d(program.best_sets(reduced, _CANDIDATE_SETS), chosen)
            part = program.minor(candidates, indices())
        best = part.best_sets(part.reduced(duals))
        chosen = candidates[best]
        excess = part.demands @ mask_of(best, len(candidates)) - part.limits
        drift += 0.3 * (excess - drift)
        spread += 0.05 * (excess**2 - spread)
        direction = drift / (np.sqrt(spread / (1 - 0.95 ** (step + 1))) + 1e-9)
        duals = np.clip(duals + scale * _DECAY ** (step / steps) * direction, 0, program.penalty)
        if step >= _SETTLED * steps:
            count[chosen] += 1
            counted += 1
    return Estimate(duals, count / counted, 3 * scale * _DECAY)
