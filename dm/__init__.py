"""Demand matching under matroid constraints, with proven bounds.

The names in ``__all__`` are the public interface. The submodules, apart from `dm.experiments`,
are internal.
"""

from dm.bases.result import Base
from dm.bases.solving import min_cost_base
from dm.bases.trees import spanning_tree
from dm.checking import check
from dm.claims import Verdict
from dm.drawing import draw
from dm.errors import GuaranteeError, InfeasibleError, InputError, SolverError
from dm.formats.registry import read, read_all, read_decomposition, write
from dm.gadget import truth_assignment
from dm.instance import Instance
from dm.placement import Placement, place
from dm.result import Result
from dm.solving import METHODS, RULES, solve
from dm.treewidth.public import Decomposition, RelaxedSolution, best_relaxed, decompose, sparsify

__all__ = [
    "METHODS",
    "RULES",
    "Base",
    "Decomposition",
    "GuaranteeError",
    "InfeasibleError",
    "InputError",
    "Instance",
    "Placement",
    "RelaxedSolution",
    "Result",
    "SolverError",
    "Verdict",
    "best_relaxed",
    "check",
    "decompose",
    "draw",
    "min_cost_base",
    "place",
    "read",
    "read_all",
    "read_decomposition",
    "solve",
    "spanning_tree",
    "sparsify",
    "truth_assignment",
    "write",
]
