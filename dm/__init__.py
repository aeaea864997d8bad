"""Demand matching under matroid constraints, with proven bounds.

The names in ``__all__`` are the public interface. The submodules, apart from `dm.experiments`,
are internal.
"""

from dm.checking import Verdict, check
from dm.errors import GuaranteeError, InputError, SolverError
from dm.formats.registry import read, read_all, write
from dm.instance import Instance
from dm.placement import Placement, place
from dm.result import Result
from dm.solving import METHODS, RULES, solve

__all__ = [
    "METHODS",
    "RULES",
    "GuaranteeError",
    "InputError",
    "Instance",
    "Placement",
    "Result",
    "SolverError",
    "Verdict",
    "check",
    "place",
    "read",
    "read_all",
    "solve",
    "write",
]
