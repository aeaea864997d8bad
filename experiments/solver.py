"""A solver of a sweep: a method of the library, a peer or the user's function, with its options."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import dm
from dm import fields
from dm.treewidth.methods import DEFAULT_EPSILON

from . import plugins
from .peers import PEERS
from .provenance import library_version

_BASE_METHODS = {"base": "rounding", "base_repair": "rounding", "base_exact": "exact"}


@dataclass
class Solver:
    """A method and its options. A method ignores the options that are for others.

    Parameters
    ----------
    method
        A method of `dm.solve`; for `dm.min_cost_base`, ``base``, ``base_repair`` or
        ``base_exact``; or a peer: ``cpsat``, ``highs`` or ``scip``.
    time_limit
        Seconds a run.
    rule
        The one pruning rule for ``rounding``.
    name
        What tables and plots call the solver. The default is the method, with its rule if any.
    epsilon
        The loss allowed to ``ptas``; 1/3 by default.
    work
        The budget of ``auto``, under which its answer repeats.
    function
        Your own solver in place of a method: a function, or its name as ``module.function``. It
        gets the instance, and ``seed`` and ``time_limit`` if it has such parameters. It returns
        edge ids, a `dm.Result`, or None if it found nothing in time.
    options
        More keyword arguments for ``function``.
    """

    method: str = "rounding"
    time_limit: float | None = None
    rule: str | None = None
    name: str | None = None
    epsilon: float | None = None
    work: float | None = None
    function: Any = None
    options: dict[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if self.function is not None:
            self.method, self.function = (
                "function",
                plugins.resolve(self.function, "solver.function"),
            )
            plugins.require_options(self.function, self.options, "solver.options")
        else:
            fields.choice(self.method, "solver", [*dm.METHODS, *_BASE_METHODS, *PEERS])
            if self.options:
                raise dm.InputError("solver.options are for a solver.function of your own")
        if self.time_limit is not None:
            self.time_limit = fields.within(self.time_limit, "solver.time_limit", 0)
        if self.rule is not None:
            fields.choice(self.rule, "solver.rule", dm.RULES)
        work = None if self.work is None else fields.within(self.work, "solver.work", 0, 1e9)
        epsilon = DEFAULT_EPSILON if self.epsilon is None else self.epsilon
        epsilon = fields.within(epsilon, "solver.epsilon", 0, 1)
        self.rule = self.rule if self.method == "rounding" else None
        self.epsilon = epsilon if self.method == "ptas" else None
        self.work = work if self.method == "auto" else None
        if self.function is None:
            self._version, self._module = library_version(), "dm"
            self._method = f"{self.method}:{self.rule}" if self.rule else self.method
        else:
            self._version = plugins.code_version(self.function)
            self._module = plugins.module_of(self.function)
            self._method = plugins.identity(self.function)
        self._options = plugins.options_text(self.options)

    @property
    def _label(self) -> str:
        return self.name or (plugins.name_of(self.function) if self.function else self._method)

    @property
    def _columns(self) -> dict[str, Any]:
        """All that tells this solver from another, but for the version of its code."""
        return {
            "solver": self._label,
            "method": self._method,
            "problem": "base" if self.method in _BASE_METHODS else "packing",
            "time_limit": self.time_limit,
            "epsilon": self.epsilon,
            "work": self.work,
            "options": self._options,
        }

    def _solve(self, instance: dm.Instance, seed: int, progress: Callable[..., object]) -> Any:
        limit = self.time_limit
        if function := PEERS.get(self.method, self.function):
            offered = plugins.offered(function, seed=seed, time_limit=limit)
            return function(instance, **offered, **self.options)
        if self.method in _BASE_METHODS:
            method, repair = _BASE_METHODS[self.method], self.method == "base_repair"
            return dm.min_cost_base(instance, method, limit, seed, repair=repair)
        options: dict[str, Any] = {"rule": self.rule, "work": self.work, "progress": progress}
        return dm.solve(instance, self.method, limit, seed, self.epsilon, **options)
