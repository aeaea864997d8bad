"""What the moves share on one problem: its layout, the LP's prices and the edges' beliefs."""

from contextlib import suppress

import numpy as np

from dm.lp.first_order import iterates
from dm.model.fitting import PartlyFilledError, fill, take_fitting
from dm.model.layout import lay_out
from dm.model.problem import Problem
from dm.support.arrays import Floats, Mask, components, descending, mask_of
from dm.support.budget import Budget
from dm.support.deadline import OutOfTimeError

# Prices are made this good, or if that takes little work, as good as the second number.
_PRICE_GAP, _FINE_GAP, _LITTLE_WORK = 1e-4, 1e-8, 0.03
_WORK_PER_VISIT = 3e-9


class SearchState:
    """A matroid's `groups` count as rows, like the vertices. Any other is a ``separate_matroid``.

    ``x``, ``prices`` and ``reduced`` are roughly the solution and reduced profits of the rows' LP.
    ``message`` holds minus what each slot costs its row, and ``matroid_message`` the same for a
    separate matroid: by the LP's prices at first, and by `propagate` once that has ``calibrated``
    the state. ``belief_scale`` is the typical size of each edge's belief, so a belief well below it
    marks a close decision. ``sweep_work`` is what the last sweep of `propagate` took.
    ``beliefs_mislead`` if its first run was clearly worse than the LP's own order.
    ``frequency`` counts how often the moves took each edge lately.
    """

    def __init__(self, problem: Problem, budget: Budget) -> None:
        self.problem, self.separate_matroid = problem, problem.matroid.groups() is None
        flat = problem.flattened()
        flat = flat.on_ends(flat.contested_ends)
        self.layout = layout = lay_out(flat)
        self._edge = flat.edge
        self.x, duals = np.zeros(problem.num_edges), np.zeros(len(layout.limit))
        with suppress(OutOfTimeError):
            limits = layout.limit.astype(np.float64)
            for point in iterates(layout.profit, layout.matrix(), limits, budget.deadline):
                self.x, duals = point.x, point.duals
                budget.spent += _WORK_PER_VISIT * (point.visits + 10**5)
                enough = _FINE_GAP if budget.spent < _LITTLE_WORK else _PRICE_GAP
                if point.gap < enough or budget.progress >= 1:
                    break
        self.prices: Floats = duals
        self.message: Floats = -duals[layout.row[layout.end]] * layout.size
        self.matroid_message: Floats = np.zeros(problem.num_edges)
        self.reduced = self.belief()
        self.belief_scale: Floats = 0.1 * layout.profit
        self.frequency: Floats = np.zeros(problem.num_edges)
        self.calibrated = self.beliefs_mislead = False
        self.sweep_work = 0.0

    def belief(self) -> Floats:
        """Return each edge's profit less what it costs the others."""
        layout = self.layout
        sent = np.bincount(layout.member, self.message, len(layout.profit))
        return layout.profit + sent + self.matroid_message

    def decode(self, belief: Floats) -> Mask:
        """Take the edges that fit, by falling belief."""
        layout = self.layout
        order = descending(belief)
        order = order[layout.profit[order] > 0]
        if self.separate_matroid:
            try:
                return mask_of(fill(self.problem, order), len(belief))
            except PartlyFilledError as error:
                return mask_of(error.edges, len(belief))
        fits = take_fitting(
            order, layout.edge_start, layout.row, layout.weight, layout.limit.copy()
        )
        return mask_of(order[fits], len(belief))

    def merge(self, old: Mask, new: Mask) -> Mask:
        """Split the difference of two feasible sets into components; keep each one's better side.

        The result is at least as good as either. Ties go to ``new``, so that the search drifts.
        """
        layout, size = self.layout, len(old)
        ends = np.flatnonzero((old | new)[self._edge])
        load = np.zeros_like(layout.limit)
        np.add.at(load, layout.row[ends], layout.weight[ends])
        ends = ends[(old != new)[self._edge[ends]] & (load > layout.limit)[layout.row[ends]]]
        nodes = size + len(load)
        component = components(self._edge[ends], size + layout.row[ends], nodes)[:size]
        gain = np.bincount(component, layout.profit * (new.astype(np.int8) - old))
        merged = np.where(gain[component] >= 0, new, old)
        matroid = self.problem.matroid
        if self.separate_matroid and not matroid.is_independent(np.flatnonzero(merged)):
            return new if gain.sum() >= 0 else old
        return merged
