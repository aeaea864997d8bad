"""The runner: every solver on every instance of every family."""

import hashlib
import json
from collections.abc import Callable, Iterable
from dataclasses import asdict
from pathlib import Path
from typing import Any

import pandas as pd
from rich.console import Console
from rich.text import Text

from dm import fields

from . import store
from .families.files import Files
from .families.generated import Family
from .measure import Row, measure
from .solver import Solver
from .tables import FAILURES, tabulate


def run(
    families: str | Family | Files | Iterable[str | Family | Files],
    solvers: str | Solver | Iterable[str | Solver] = "rounding",
    seeds: int | None = None,
    *,
    out: str | Path | None = None,
    progress: bool = False,
) -> pd.DataFrame:
    """Run every solver on every instance, and return a table with a row for each run.

    Parameters
    ----------
    families, solvers
        One or several. A name stands for its default settings.
    seeds
        Use the seeds ``0 .. seeds - 1``. The default is 5 for a `Family` and 1 for `Files`.
    out
        A folder that keeps each run as it finishes, for `load`, and the instance of each run
        that fails.
    progress
        Whether to show the current run in a terminal or notebook.
    """
    seeds = None if seeds is None else fields.count(seeds, "seeds", least=1)
    sources, contenders = _several(families, Family), _several(solvers, Solver)
    if out is not None:
        store.create(Path(out))
    rows: list[Row] = []
    with Console(stderr=True, quiet=not progress).status("") as status:
        for case in (case for source in sources for case in source._cases(seeds)):
            content = case.instance.to_dict()
            digest = _digest(content)
            arity = max((len(edge["demands"]) for edge in content["edges"]), default=1)
            for solver in contenders:
                status.update(Text(f"run {len(rows) + 1}: {solver._label} on {case.name}"))
                row = {"digest": digest, "arity": arity} | measure(case, solver)
                rows.append(row)
                if out is not None:
                    key = _digest([case.family, case.name, digest, case.seed, asdict(solver)])
                    failed = case.instance if row["status"] in FAILURES else None
                    store.save(Path(out), key, row, failed)
    return tabulate(rows)


def _several(items: Any, kind: Callable[[str], Any]) -> list[Any]:
    one = isinstance(items, str) or not isinstance(items, Iterable)
    return [kind(item) if isinstance(item, str) else item for item in ([items] if one else items)]


def _digest(content: object) -> str:
    return hashlib.sha256(json.dumps(content, default=str).encode()).hexdigest()[:20]
