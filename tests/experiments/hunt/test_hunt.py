"""The hunt's tables against the definitions, its proofs, and the saved worst cases."""

import sys
from fractions import Fraction
from itertools import islice
from pathlib import Path
from random import Random

import pytest

import dm
from dm.experiments import Known, load_hunts, verify_gap
from dm.experiments.commands import hunt as command
from dm.experiments.hunt.lp_objective import LpObjective, judged, shrunk
from dm.experiments.hunt.proof import rational_point
from dm.experiments.hunt.search import descent
from dm.experiments.hunt.target import MATROIDS, WITHIN, Target
from reference import Reference

SAVED = load_hunts(Path(__file__).parents[3] / "results" / "worst")


def finds(within, matroid, seed, steps, arity=None):
    objective = LpObjective(Target(within, matroid, "gap", None, 6, arity))
    return islice(descent(objective, Random(seed)), steps)


@pytest.mark.parametrize("matroid", MATROIDS)
def test_the_ratio_is_the_gap_by_definition(matroid):
    for seed in range(4):
        arity = 2 if matroid == "graphic" else (2, 2, 1, 3)[seed]
        for found in islice(finds("general", matroid, seed, 33, arity), 0, None, 8):
            assert {len(edge.ends) for edge in found.structure.edges} == {arity}
            instance = found.instance()
            reference = Reference(instance.to_dict())
            gap = verify_gap(instance, rational_point(instance))
            assert gap.optimum == reference.optimum()
            assert gap.lp_value == pytest.approx(reference.lp())
            assert found.ratio == pytest.approx(gap.ratio, rel=1e-4)


@pytest.mark.parametrize("within", [name for name in WITHIN if name != "knapsack"])
def test_every_structure_is_within_its_class(within):
    for found in islice(finds(within, "none", 0, 150), 0, None, 5):
        assert within in dm.solve(found.instance(), "greedy").classes


def test_from_random_starts_a_knapsack_nears_two_and_shrinks_to_two_items():
    tried = (found for seed in range(3) for found in finds("knapsack", "none", seed, 400))
    small = shrunk(next(found for found in tried if found.ratio > 1.991))
    assert 1.99 < judged(small.structure, small.profits, adapt=False).ratio < 2
    assert len(small.profits) == 2


def test_a_point_that_is_not_feasible_proves_nothing():
    triangle = Known("triangle", 2).instance()
    assert verify_gap(triangle, ["3/4"] * 3).ratio == Fraction(9, 4)
    for instance, share in (
        (triangle, "751/1000"),
        (triangle.with_matroid({"kind": "graphic"}), "3/4"),
    ):
        with pytest.raises(dm.InputError, match="breaks"):
            verify_gap(instance, [share] * 3)


@pytest.mark.usefixtures("rough_figures")
def test_the_command_saves_its_best_and_goes_on(tmp_path, monkeypatch):
    tables = []
    for arguments, status in (("seconds=0.5", 0), ("seconds=0.2", 0), ("within=round", 2)):
        monkeypatch.setattr(sys, "argv", ["dm-hunt", arguments, f"out={tmp_path}"])
        assert command.main() == status
        tables.append(load_hunts(tmp_path).iloc[0])
    assert tables[1].tried > tables[0].tried
    assert 0 < tables[0].cpu_seconds < tables[1].cpu_seconds
    assert tables[1].ratio >= tables[0].ratio
    reference = Reference(dm.read(tmp_path / "best.json").to_dict())
    assert reference.lp() / reference.optimum() == pytest.approx(tables[1].ratio)
    assert (tmp_path / "best.png").exists()


@pytest.mark.parametrize("row", list(SAVED.itertuples()), ids=list(SAVED.file))
def test_every_saved_worst_case(row):
    gap, reference = verify_gap(row.instance, row.point), Reference(row.instance.to_dict())
    listable = row.edges <= 14  # beyond, `exact` is the second opinion
    assert gap.optimum == (
        reference.optimum() if listable else dm.solve(row.instance, "exact").value
    )
    assert float(gap.ratio) == row.gap
    rule = row.rule if isinstance(row.rule, str) else None
    if row.objective == "ratio":
        result = dm.solve(row.instance, row.solver.removesuffix("-filled"), fill=True)
        assert row.ratio == pytest.approx(reference.lp() / result.value, rel=1e-5)
    else:
        result = dm.solve(row.instance, row.objective.replace("gap", "local-ratio"), rule=rule)
    assert row.within in result.classes or reference.arity == 1
    assert row.ratio <= (result.guarantee or row.ratio)
    if row.objective != "gap":
        assert float(gap.lp_value / result.value) == row.ratio
