"""The published results come from one commit, keep every guarantee, and are what the docs say."""

import json
from pathlib import Path

import pytest

from dm.experiments import load
from dm.experiments.study.__main__ import PARTS
from dm.experiments.study.quoting import as_table, pages, requoted

ROOT = Path(__file__).parents[3]
RESULTS = ROOT / "results"


@pytest.mark.parametrize("page", pages(ROOT), ids=lambda page: page.name)
def test_a_page_quotes_the_results(page):
    assert page.read_text("utf-8") == requoted(page, RESULTS), "run `make study PARTS=docs`"


@pytest.mark.parametrize("name", ["public", "gaps", "peers", "rules", "worst"])
def test_the_tables_follow_from_the_runs(name):
    tables = PARTS[name].findings(RESULTS).tables
    assert tables
    for stem, table in tables.items():
        assert (RESULTS / "tables" / f"{stem}.md").read_text("utf-8") == as_table(table)


def test_every_part_is_from_the_manifests_commit_and_machine():
    parts = json.loads((RESULTS / "manifest.json").read_text())["parts"]
    assert {name: list(entry) for name, entry in parts.items()} == {key: ["date"] for key in PARTS}


@pytest.mark.parametrize("path", sorted(RESULTS.glob("*/runs.csv")), ids=lambda p: p.parent.name)
def test_no_run_breaks_its_guarantee_and_each_solver_has_one_version(path):
    runs = load(path.parent)
    rounded = runs[runs.lp_solves.notna() & runs.guarantee.notna() & (runs.problem == "packing")]
    assert (rounded.ratio <= rounded.guarantee * (1 + 1e-5)).all()
    assert not runs.status.isin(["broken", "error", "crashed"]).any()
    assert (runs.groupby("solver").version.nunique() == 1).all()


def test_the_results_are_small():
    assert sum(path.stat().st_size for path in RESULTS.rglob("*")) < 10**7
