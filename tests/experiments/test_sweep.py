"""`dm-sweep`, run as a user runs it."""

import subprocess
import sys

import pandas as pd
import pytest

import dm
from dm.experiments import Family

COLUMNS = [
    "family",
    "instance",
    "edges",
    "seed",
    "solver",
    "status",
    "value",
    "lp_bound",
    "bound",
    "ratio",
    "guarantee",
    "paper_bound",
    "seconds",
]


def sweep(folder, arguments, before="pass"):
    code = f"import sys; {before}; from dm.experiments.sweep import main; sys.exit(main())"
    command = [sys.executable, "-c", code, *arguments.split(), "out=result"]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)


@pytest.mark.parametrize("flag", ["", "-m"])
def test_four_families_become_tables_and_plots(tmp_path, flag):
    families = "family=random,planar,bipartite,coupled"
    done = sweep(tmp_path, f"{flag} {families} solver=rounding,exact family.size=30 seeds=2")
    assert done.returncode == 0, done.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["result"]
    runs = pd.read_csv(tmp_path / "result" / "runs.csv")
    assert list(runs.columns[: len(COLUMNS)]) == COLUMNS
    assert len(runs) == 16
    assert (runs.integrality_gap <= runs.ratio * (1 + 1e-9)).all()
    assert (runs.ratio <= runs.paper_bound).all()
    assert pd.read_csv(tmp_path / "result" / "summary.csv").runs.sum() == 16
    plots = tmp_path / "result" / "plots"
    assert len(list(plots.glob("*.png"))) == len(list(plots.glob("*.pdf"))) == 4
    assert "ratio = LP / value" in done.stdout


def test_a_broken_guarantee_fails_the_sweep_and_saves_the_instance(tmp_path):
    sabotage = "from dm.rounding import rules; rules.prune = lambda *_: []"
    done = sweep(tmp_path, "solver=rounding,greedy seeds=1", sabotage)
    assert done.returncode == 1
    assert "FAILED: rounding on random" in done.stderr
    (saved,) = (tmp_path / "result" / "failed").iterdir()
    assert dm.read(saved) == Family().instance(0)


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ("family=plane", "planar"),
        ("family.demands=big", "choose from uniform"),
        ("family.size=many", "family.size"),
        ("family.sise=3", "sise"),
        ("family=files", "family.path is missing"),
        ("family=files family.path=none", "none: there is no such folder"),
        ("seeds=0", "seeds"),
    ],
)
def test_bad_settings_exit_2_without_a_traceback(tmp_path, arguments, complaint):
    done = sweep(tmp_path, arguments)
    assert done.returncode == 2
    assert complaint in done.stderr
    assert "Traceback" not in done.stderr
