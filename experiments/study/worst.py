"""The part `worst`: the hunts, and each method on all the hard instances that are known."""

import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pandas as pd

import dm

from ..analysis.csv_files import load
from ..analysis.rounded import at_least
from ..families.files import Files
from ..families.known import Known, graph_cases
from ..hunt.records import load_hunts, publish
from ..plugins.contents import fingerprint
from ..running.runner import run
from ..solvers.solver import Solver
from . import headline
from .part import Findings, store_runs

_CLASSES = "general,simple,bipartite,consistent-order,conflict-free,small"
# The arguments of `dm-hunt`, and the seconds of each job. The aimed ones have two hours in all.
_HUNTS = {
    f"within={_CLASSES} edges=9": 20,
    "aim=spread within=small matroid=none,laminar edges=14": 60,
    f"objective=rounding within={_CLASSES} edges=9": 60,
    f"objective=local-ratio within={_CLASSES} edges=9": 30,
    **{
        f"objective=ratio solver={method} solver.fill=true solver.name={method}-filled against=lp "
        f"within={_CLASSES} edges=9": 50
        for method in ("rounding", "local-ratio")
    },
    "aim=fractional matroid=partition,laminar,transversal,linear edges=12": 300,
    "aim=fractional matroid=partition,laminar,transversal,linear edges=24": 450,
    "aim=fractional objective=local-ratio matroid=partition,linear edges=8": 150,
    "aim=cycles matroid=graphic edges=14 seed=0,1": 450,
    "aim=cycles matroid=graphic edges=32 seed=0,1": 900,
    "aim=spread within=conflict-free matroid=none,laminar edges=14": 200,
    "aim=spread within=conflict-free edges=32 seed=0,1": 450,
}
_QUESTIONS = {
    "The gap under a matroid, at points with no whole edge": ("fractional", "gap", "general"),
    "The ratio of `local-ratio` at such points": ("fractional", "local-ratio", "general"),
    "The gap under the graphic matroid": ("cycles", "gap", "general"),
    "The gap of conflict-free graphs": ("spread", "gap", "conflict-free"),
    "The gap with demands up to 1/4": ("spread", "gap", "small"),
}
_REHEARSAL_STEPS = 50
_DM_HUNT = "import sys; from dm.experiments.commands.hunt import main; sys.exit(main())"


def measure(work: Path, results: Path, rehearsal: bool) -> None:
    """Run the hunts two at a time, and then each form of the headline on what they found."""
    for arguments, seconds in _HUNTS.items():
        _hunt(arguments, f"steps={_REHEARSAL_STEPS}" if rehearsal else f"seconds={seconds}", work)
    shutil.rmtree(published := results / "worst", ignore_errors=True)
    shutil.copytree(work / "found", published / "found")
    publish(published)
    shutil.rmtree(published / "counterexamples", ignore_errors=True)
    (folder := work / "instances").mkdir(exist_ok=True)
    for name, instance in hard_instances(published).items():
        dm.write(instance, folder / name)
    solvers = [*headline.FORMS.values(), Solver("exact")]
    hard = Files(str(folder), name="worst")
    store_runs(run(hard, solvers, out=work / "runs", progress=True), published)


def _hunt(arguments: str, budget: str, work: Path) -> None:
    """A hunt that is given again would go on for as long again, so one that is done is marked."""
    if (done := work / f"done-{fingerprint(arguments.encode())[:10]}").exists():
        return
    print(f"dm-hunt {arguments} {budget}", flush=True)
    own = [*arguments.split(), budget, "launcher=parallel", f"out={work}"]
    subprocess.run([sys.executable, "-c", _DM_HUNT, *own], check=True, stdout=subprocess.DEVNULL)
    done.touch()


def hard_instances(hunts: Path) -> dict[str, dm.Instance]:
    """Return what the hunts found and the instances of the family `known`, by a file's name."""
    found = load_hunts(hunts)
    known = {
        f"known_{case.replace(':', '_')}.json": Known(case).instance() for case in graph_cases()
    }
    return dict(zip(found["file"], found["instance"], strict=True)) | known


def findings(results: Path) -> Findings:
    """Return the headline, and the table of the aimed hunts."""
    folder = results / "worst"
    found = headline.findings(load(results / "typical"), load(folder), hard_instances(folder))
    return replace(found, tables=found.tables | {"hunts": aimed_table(load_hunts(folder))})


def aimed_table(hunts: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each question that has a record, and one with the totals."""
    kinds = hunts[["aim", "objective", "within"]]
    groups = {label: hunts[(kinds == [*kind]).all(axis=1)] for label, kind in _QUESTIONS.items()}
    return pd.DataFrame(
        {
            "Aimed at": label,
            "Largest found": "" if label == "All" else at_least(own["ratio"].max(), 4),
            "Most edges tried": str(own["most_edges_tried"].max()),
            "Instances tried": f"{own['tried'].sum():,}",
            "CPU minutes": f"{own['cpu_seconds'].sum() / 60:.0f}",
        }
        for label, own in (groups | {"All": pd.concat(groups.values())}).items()
        if len(own)
    )
