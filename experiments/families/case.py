"""What a family hands to the runner."""

from dataclasses import dataclass, field
from typing import Any

import dm


@dataclass(frozen=True)
class Case:
    """An instance, the seed for its solvers, and the settings that become columns of its rows."""

    family: str
    name: str
    instance: dm.Instance
    seed: int
    settings: dict[str, Any] = field(default_factory=dict)
