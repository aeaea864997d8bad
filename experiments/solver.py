"""A solver of a sweep: a method of `dm.solve` or `dm.min_cost_base`, with its options."""

from dataclasses import dataclass

import dm
from dm import fields
from dm.treewidth.methods import DEFAULT_EPSILON

_BASE_METHODS = {"base": "rounding", "base_repair": "rounding", "base_exact": "exact"}


@dataclass
class Solver:
    """A method and its options.

    Parameters
    ----------
    method
        A method of `dm.solve`; or for `dm.min_cost_base`, ``base``, ``base_repair`` or
        ``base_exact``.
    time_limit
        Seconds a run.
    rule
        The one pruning rule for ``rounding``. Other methods ignore it.
    name
        What tables and plots call the solver. The default is the method, with its rule if any.
    epsilon
        The loss allowed to ``ptas``; 1/3 by default. Other methods ignore it.
    """

    method: str = "rounding"
    time_limit: float | None = None
    rule: str | None = None
    name: str | None = None
    epsilon: float | None = None

    def __post_init__(self) -> None:
        fields.choice(self.method, "solver", [*dm.METHODS, *_BASE_METHODS])
        if self.time_limit is not None:
            self.time_limit = fields.within(self.time_limit, "solver.time_limit", 0)
        if self.rule is not None:
            fields.choice(self.rule, "solver.rule", dm.RULES)
        if self.method != "rounding":
            self.rule = None
        epsilon = DEFAULT_EPSILON if self.epsilon is None else self.epsilon
        epsilon = fields.within(epsilon, "solver.epsilon", 0, 1)
        self.epsilon = epsilon if self.method == "ptas" else None

    @property
    def _label(self) -> str:
        return self.name or (f"{self.method}:{self.rule}" if self.rule else self.method)

    @property
    def _problem(self) -> str:
        return "base" if self.method in _BASE_METHODS else "packing"

    def _solve(self, instance: dm.Instance, seed: int) -> dm.Result | dm.Base:
        if self.method not in _BASE_METHODS:
            return dm.solve(
                instance, self.method, self.time_limit, seed, self.epsilon, rule=self.rule
            )
        method, repair = _BASE_METHODS[self.method], self.method == "base_repair"
        return dm.min_cost_base(instance, method, self.time_limit, seed, repair=repair)
