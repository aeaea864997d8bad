"""A solver of a sweep: a method of `dm.solve` with its options."""

from dataclasses import dataclass

import dm
from dm import fields


@dataclass
class Solver:
    """A method and its options, as in `dm.solve`.

    ``name`` is what tables and plots call it. The default is the method, with its rule if any.
    """

    method: str = "rounding"
    time_limit: float | None = None
    rule: str | None = None
    name: str | None = None

    def __post_init__(self) -> None:
        fields.choice(self.method, "solver", dm.METHODS)
        if self.time_limit is not None:
            self.time_limit = fields.within(self.time_limit, "solver.time_limit", 0)
        if self.rule is not None:
            fields.choice(self.rule, "solver.rule", dm.RULES)
            if self.method != "rounding":
                raise dm.InputError(f"solver.rule is for the solver rounding, not {self.method}")

    @property
    def _label(self) -> str:
        return self.name or (f"{self.method}:{self.rule}" if self.rule else self.method)

    def _solve(self, instance: dm.Instance, seed: int) -> dm.Result:
        return dm.solve(instance, self.method, self.time_limit, seed, rule=self.rule)
