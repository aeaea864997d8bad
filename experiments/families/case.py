"""What a family hands to the runner."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Protocol

import dm
from dm.formats import json_format

from ..plugins import code_version, fingerprint

DEFAULT_SEEDS = 5


@dataclass(frozen=True)
class Case:
    """An instance, the seed for its solvers, and the settings that become columns of its rows."""

    family: str
    name: str
    instance: dm.Instance
    seed: int
    settings: dict[str, Any] = field(default_factory=dict)

    @cached_property
    def text(self) -> str | None:
        """The instance as a file, or None if its matroid is a function."""
        return (
            None if callable(self.instance._matroid_spec) else json_format.render(self.instance)[0]
        )

    @cached_property
    def digest(self) -> str:
        """A hash of the content. A matroid's function counts with its code and with this case."""
        if self.text is not None:
            return fingerprint(self.text.encode())
        (text,) = json_format.render(self.instance.with_matroid(None))
        return fingerprint(f"{text}{code_version(self.instance._matroid_spec)}{self.name}".encode())

    @property
    def columns(self) -> dict[str, Any]:
        """The columns that say which instance a row is about."""
        problem = self.instance._problem
        return {
            "family": self.family,
            "instance": self.name,
            "edges": problem.num_edges,
            "vertices": problem.num_vertices,
            "arity": problem.arity,
            "seed": self.seed,
            "digest": self.digest,
            **self.settings,
        }


class Source(Protocol):
    """A family of any kind. With ``seeds`` of None, it uses its own default."""

    def _count(self, seeds: int | None) -> int:
        """Return the number of cases, and raise `dm.InputError` now if some would fail."""

    def _cases(self, seeds: int | None) -> Iterator[Case]: ...
