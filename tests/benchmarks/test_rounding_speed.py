"""The whole of `rounding` beside one default GLOP solve of the same LP."""

import numpy as np
import pytest
from ortools.linear_solver.python import model_builder_helper as glop
from scipy.sparse import csr_matrix

import dm
from dm.experiments import Family

pytestmark = pytest.mark.benchmark(group="random(1e4)", min_rounds=7)


@pytest.fixture(scope="module")
def instance():
    return Family("random", size=10_000).instance(0)


def test_rounding(benchmark, instance):
    # A fresh copy each time, so that nothing is cached between rounds.
    result = benchmark(lambda: dm.solve(instance.with_matroid(None), "rounding"))
    assert result.lp_bound <= result.guarantee * result.value


def test_one_default_glop_solve(benchmark, instance):
    problem = instance._problem

    def solve():
        model, solver = glop.ModelBuilderHelper(), glop.ModelSolverHelper("glop")
        model.fill_model_from_sparse_data(
            np.zeros(problem.num_edges),
            np.ones(problem.num_edges),
            problem.profit * 1.0,
            np.full(problem.num_vertices, -np.inf),
            problem.capacity * 1.0,
            csr_matrix((problem.demand * 1.0, (problem.vertex, problem.edge))),
        )
        model.set_maximize(True)
        solver.solve(model)
        return solver.objective_value()

    assert benchmark(solve) == pytest.approx(dm.solve(instance, "rounding").lp_bound)
