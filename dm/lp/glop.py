"""A thin layer over GLOP: sparse matrices in, a basic optimal solution out."""

import math
from typing import NamedTuple

import numpy as np
from ortools.linear_solver import linear_solver_pb2, pywraplp
from ortools.linear_solver.python import model_builder_helper
from scipy.sparse import csr_array, csr_matrix

from dm.arrays import Floats
from dm.deadline import Deadline

_TIGHT = "primal_feasibility_tolerance: 1e-10 dual_feasibility_tolerance: 1e-10"
# Tried in turn. The dual simplex is the fastest; the others are there for numerical trouble.
SETTINGS = (
    f"use_dual_simplex: true use_preprocessing: false use_scaling: false {_TIGHT}",
    f"use_dual_simplex: false use_preprocessing: false use_scaling: false {_TIGHT}",
    "use_dual_simplex: true use_preprocessing: false",
    "use_dual_simplex: false",
)


class NumericalError(Exception):
    """Floating point failed on this attempt. That says nothing about the LP itself."""


class Solution(NamedTuple):
    """An extreme point, and the dual value of each row."""

    x: Floats
    duals: Floats


class Glop:
    """Maximise ``objective @ x`` subject to ``matrix @ x <= limits`` and 0 <= x <= 1."""

    def __init__(self, objective: Floats, matrix: csr_array, limits: Floats, settings: str) -> None:
        model = model_builder_helper.ModelBuilderHelper()
        model.fill_model_from_sparse_data(
            np.zeros(len(objective)),
            np.ones(len(objective)),
            objective,
            np.full(len(limits), -np.inf),
            limits,
            csr_matrix(matrix),
        )
        model.set_maximize(True)
        self._solver = pywraplp.Solver.CreateSolver("GLOP")
        self._solver.LoadModelFromProto(model_builder_helper.to_mpmodel_proto(model))
        self._solver.SetSolverSpecificParametersAsString(settings)

    def solve(self, deadline: Deadline) -> Solution:
        """Solve an LP that is known to be feasible."""
        deadline.check()
        if math.isfinite(deadline.remaining):
            self._solver.SetTimeLimit(math.ceil(min(deadline.remaining, 1e9) * 1000) + 1)
        status = self._solver.Solve()
        if status != pywraplp.Solver.OPTIMAL:
            deadline.check()
            raise NumericalError(f"GLOP stopped with status {status}")
        response = linear_solver_pb2.MPSolutionResponse()
        self._solver.FillSolutionResponseProto(response)
        return Solution(np.array(response.variable_value), np.array(response.dual_value))
