"""One core's adaptive search: it runs the moves in turn, and favours those that gained lately."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.random import Generator

from dm.model.problem import Problem
from dm.search import beliefs
from dm.search.moves.interface import Move
from dm.search.moves.registry import MOVES
from dm.search.state import SearchState
from dm.support.arrays import Indices, Mask, mask_of
from dm.support.budget import Budget

_FIRST_SWEEPS = 25
_CLEARLY_WORSE = 0.99
# The work of every move decays with each turn, and a move's gain rate with each of its own.
_WORK_DECAY, _RATE_DECAY = 0.95, 0.8
# Each edge's frequency decays with each turn too.
_FREQUENCY_DECAY = 0.97
# A move that makes all the gains gets its share so many times more.
_REWARD = 4
# Each move counts as having done this much work, so one whose share is tiny does not get a turn.
_PRIOR_WORK = 0.01


@dataclass
class _Score:
    """A move's recent work, and its recent gain for each unit of work."""

    move: Move
    work: float = 0.0
    gain_rate: float = 0.0

    def due(self, total_rate: float) -> float:
        share_of_gains = self.gain_rate / total_rate if total_rate else 0
        return self.move.share * (1 + _REWARD * share_of_gains) / (self.work + _PRIOR_WORK)


class SearchThread:
    """``edges`` is its best set, and ``report`` hears of every better one."""

    def __init__(self, problem: Problem, rng: Generator, report: Callable[[Indices], None]) -> None:
        self._problem, self._rng, self._report = problem, rng, report
        self.state: SearchState | None = None
        self.edges: Indices = np.arange(0)

    def offer(self, edges: Indices) -> None:
        """Take over what is better in another feasible set."""
        if self.state is not None:
            self._merge(self.state, mask_of(edges, self._problem.num_edges))
        elif self._problem.value(edges) > self._problem.value(self.edges):
            self.edges = edges

    def begin(self, budget: Budget) -> SearchState:
        """Build the state, and propagate beliefs from the LP's prices."""
        problem = self._problem
        budget.deadline.check()
        with budget.step(0.25 * budget.left) as step:
            self.state = state = SearchState(problem, step)
        spread = np.abs(state.reduced).mean() or 1
        budget.deadline.check()
        by_lp = state.decode(state.x + 0.01 * state.reduced / spread)
        self._merge(state, by_lp)
        ties = 1e-3 * spread * self._rng.random(problem.num_edges)
        budget.deadline.check()
        with budget.step(budget.left) as step:
            believed = beliefs.propagate(state, ties, beliefs.Schedule(_FIRST_SWEEPS), step)
            self._merge(state, believed)
        profit = state.layout.profit
        state.beliefs_mislead = bool(profit[believed].sum() < _CLEARLY_WORSE * profit[by_lp].sum())
        return state

    def improve(self, budget: Budget, goal: Callable[[Indices], bool]) -> None:
        """Search until the budget is used or the goal is met."""
        while budget.left > 0 and not goal(self.edges):
            state = self.state or self.begin(budget)
            chosen = self._choose(state, budget)
            before, started = self._problem.value(self.edges), budget.spent
            taken = mask_of(self.edges, self._problem.num_edges)
            found = chosen.move.run(state, taken, budget)
            state.frequency = _FREQUENCY_DECAY * state.frequency + found
            self._merge(state, found)
            work = max(budget.spent - started, 1e-4)
            gain = float(self._problem.value(self.edges) - before)
            for score in self._scores:
                score.work *= _WORK_DECAY
            chosen.work += work
            chosen.gain_rate = _RATE_DECAY * chosen.gain_rate + gain / work

    @cached_property
    def _scores(self) -> list[_Score]:
        """Made on first use: a move may take time to set up, and many solves never search."""
        return [_Score(move(self._problem, self._rng)) for move in MOVES]

    def _choose(self, state: SearchState, budget: Budget) -> _Score:
        total_rate = float(np.sum([score.gain_rate for score in self._scores]))
        return max(
            self._scores,
            key=lambda score: (score.move.priority(state, budget), score.due(total_rate)),
        )

    def _merge(self, state: SearchState, other: Mask) -> None:
        if len(self.edges):
            other = state.merge(mask_of(self.edges, len(other)), other)
        edges = np.flatnonzero(other)
        if self._problem.value(edges) >= self._problem.value(self.edges):  # merging uses floats
            self.edges = edges
            self._report(edges)
