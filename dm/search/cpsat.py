"""The exact optimum by CP-SAT, for numbers of any length."""

import math
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from dm.arrays import Indices, mask_of
from dm.deadline import Deadline
from dm.errors import SolverError
from dm.problem import Problem

# CP-SAT reports bounds as doubles, so no sum in the model may come near 2^53.
_SUM_BITS = 44
# Its presolve adds some coefficients up in 32 bits (google/or-tools#5293) and can then prove a
# wrong optimum. It runs only on models whose sums stay below this.
_PRESOLVE_LIMIT = 2**30


class Search(NamedTuple):
    """The best edges found, and the upper bound that the search proved, if any."""

    edges: Indices
    bound: Fraction | None


def search(
    problem: Problem, start: Indices, deadline: Deadline, seed: int, work: float = math.inf
) -> Search:
    """Improve on the feasible set ``start`` until it is proven optimal or the limits end it.

    ``work`` is in CP-SAT's deterministic seconds. With no deadline, the answer repeats.

    Profits too long for the model are optimised a block of bits at a time. The optimum's leading
    bits come within one unit an edge of the best leading bits, so only that small shortfall has
    to be carried into the next block.
    """
    model = _Model(problem)
    divisor = int(np.gcd.reduce(problem.profit, initial=0)) or 1
    profit = (problem.profit // divisor).tolist()
    block = _block_bits(len(profit))
    shift = max(0, sum(profit).bit_length() - _SUM_BITS)
    objective = model.weighted_sum(model.take, [amount >> shift for amount in profit])
    best, bound, offset = start, None, 0
    while True:
        edges, top, proven = model.maximise(objective, best, deadline, seed, work)
        if edges is not None:
            best = max(best, edges, key=problem.value)
        rest = [amount % (1 << shift) for amount in profit]
        if top is not None:
            units = (((offset + top) << shift) + sum(rest)) * divisor
            found = Fraction(units, problem.profit_scale)
            bound = found if bound is None else min(bound, found)
        if top is None or not proven or not any(rest):
            return Search(best, bound)
        reach = (sum(rest) >> shift) + 1
        lead = model.model.new_int_var(0, reach, "")
        model.model.add(objective == top - reach + lead)
        step = min(block, shift)
        shift -= step
        offset = (offset + top - reach) << step
        objective = model.weighted_sum(
            [lead, *model.take], [1 << step, *(amount >> shift for amount in rest)], reach
        )


def _block_bits(terms: int) -> int:
    """Return how many bits each of so many terms may have."""
    return _SUM_BITS - (2 * terms + 2).bit_length()


class _Model:
    """A variable for each edge, the capacity rows and the rank rows."""

    def __init__(self, problem: Problem) -> None:
        self.model = cp_model.CpModel()
        self.take = [self.model.new_bool_var("") for _ in range(problem.num_edges)]
        self._largest_sum = 0
        order = problem.ends_by_demand
        start = np.searchsorted(problem.vertex[order], np.arange(problem.num_vertices + 1))
        for vertex in problem.overloaded(np.arange(problem.num_edges)).tolist():
            ends = order[start[vertex] : start[vertex + 1]]
            self._at_most(
                problem.edge[ends], problem.demand[ends].tolist(), int(problem.capacity[vertex])
            )
        for row in problem.matroid.rows():
            self._at_most(row.edges, [1] * len(row.edges), row.rank)

    def weighted_sum(
        self, variables: list[cp_model.IntVar], weights: list[int], largest: int = 1
    ) -> cp_model.LinearExpr:
        """Return the sum as an expression. ``largest`` bounds the variables."""
        self._largest_sum = max(self._largest_sum, sum(weights) * largest)
        return cp_model.LinearExpr.weighted_sum(variables, weights)

    def _at_most(self, edges: Indices, weights: list[int], limit: int) -> None:
        """Add a row. A long one is added as in long addition, with a carry between blocks."""
        divisor = math.gcd(*weights)
        weights, limit = [weight // divisor for weight in weights], limit // divisor
        variables = [self.take[edge] for edge in edges.tolist()]
        base = 1 << _block_bits(len(weights))
        carry: cp_model.IntVar | int = 0
        while sum(weights).bit_length() > _SUM_BITS:
            low = self.weighted_sum(variables, [weight % base for weight in weights]) + carry
            carry = self.model.new_int_var(0, len(weights) + 1, "")
            self.model.add(low <= limit % base + base * carry)
            weights, limit = [weight // base for weight in weights], limit // base
            self._largest_sum = max(self._largest_sum, base * (len(weights) + 1))
        self.model.add(self.weighted_sum(variables, weights) + carry <= limit)

    def maximise(
        self,
        objective: cp_model.LinearExpr,
        hint: Indices,
        deadline: Deadline,
        seed: int,
        work: float,
    ) -> tuple[Indices | None, int | None, bool]:
        """Return the best edges, a bound on ``objective``, and whether the two meet."""
        self.model.maximize(objective)
        self.model.clear_hints()  # type: ignore[no-untyped-call]
        for variable, taken in zip(self.take, mask_of(hint, len(self.take)).tolist(), strict=True):
            self.model.add_hint(variable, taken)
        solver = cp_model.CpSolver()
        parameters = solver.parameters
        parameters.num_workers = 1
        parameters.linearization_level = 2
        parameters.random_seed = seed % 2**31
        parameters.max_time_in_seconds = deadline.remaining
        parameters.max_deterministic_time = work
        parameters.cp_model_presolve = self._largest_sum < _PRESOLVE_LIMIT
        parameters.catch_sigint_signal = False
        # In a thread of its own, so that Ctrl-C reaches Python while the search runs.
        with ThreadPoolExecutor(1) as pool:
            try:
                status = pool.submit(solver.solve, self.model).result()
            finally:
                solver.stop_search()
        if status == cp_model.UNKNOWN:
            return None, None, False
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            raise SolverError(f"CP-SAT stopped with status {solver.status_name(status)}")
        edges = np.flatnonzero([solver.boolean_value(variable) for variable in self.take])
        if status == cp_model.OPTIMAL:
            return edges, solver.value(objective), True
        return edges, round(solver.best_objective_bound), False
