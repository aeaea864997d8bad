"""`dm-sweep`: the Hydra app around the runner."""

import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar, cast

import hydra
from hydra.core.config_store import ConfigStore
from hydra.experimental.callback import Callback
from omegaconf import MISSING, DictConfig, OmegaConf
from omegaconf.errors import MissingMandatoryValue
from rich.console import Console

import dm

from . import publish, store
from .families.files import Files
from .families.generated import Family
from .runner import run
from .solver import Solver
from .tables import FAILURES


@dataclass
class Sweep:
    """The settings of one job. ``conf/sweep.yaml`` explains them."""

    family: Any = MISSING
    solver: Solver = MISSING
    seeds: int | None = MISSING
    out: str = MISSING
    plots: bool = MISSING


_schemas = ConfigStore.instance()
_schemas.store(name="sweep_schema", node=Sweep)
# Outside their groups, so that Hydra does not offer them as choices.
for _schema in (Family, Files, Solver):
    _schemas.store(group="schema", name=_schema.__name__.lower(), node=_schema)


class Launch(Callback):
    """Tells `main` what was launched. Jobs may run in other processes, but this runs here."""

    config: ClassVar[DictConfig | None] = None

    def on_multirun_start(self, config: DictConfig, **kwargs: Any) -> None:
        try:
            store.create(Path(config.out))  # before Hydra stumbles over the same path
        except dm.InputError as error:
            raise SystemExit(_refuse(error)) from None
        Launch.config = config

    on_run_start = on_multirun_start


@hydra.main(config_path="pkg://dm.conf", config_name="sweep", version_base="1.3")
def _job(config: DictConfig) -> None:
    try:
        sweep = cast(Sweep, OmegaConf.to_object(config))
        run([sweep.family], [sweep.solver], sweep.seeds, out=sweep.out, progress=True)
    except MissingMandatoryValue as error:
        raise SystemExit(
            _refuse(f"{error.full_key} is missing; add {error.full_key}=...")
        ) from None
    except dm.InputError as error:
        raise SystemExit(_refuse(error)) from None


def main() -> int:
    """Run the jobs, then write the tables and plots of the folder, even after an interruption.

    Exit 1 if a run broke a guarantee or failed, and 2 on bad input.
    """
    Launch.config = None
    status = 0
    try:
        _job()
    except KeyboardInterrupt:
        status = 130
    except SystemExit as stop:
        # Hydra exits with 1 on overrides that it cannot compose, before it launches anything.
        status = 2 if stop.code == 1 and Launch.config is None else int(stop.code or 0)
    if Launch.config is None:
        return status
    try:
        return _finish(Path(Launch.config.out), Launch.config.plots and not status) or status
    except dm.InputError as error:
        return _refuse(error)


def _finish(out: Path, plots: bool) -> int:
    if not store.has_runs(out):
        return 0
    console = Console(highlight=False)
    runs = store.load(out)
    publish.write_tables(runs, out)
    if plots:
        publish.print_summary(runs, console)
        publish.write_plots(runs, out)
        console.out(f"Plots:  {out / 'plots'}")
    console.out(f"Tables: {out / 'runs.csv'}, {out / 'summary.csv'}")
    failures = runs[runs["status"].isin(FAILURES)]
    for row in failures.to_dict("records"):
        print(f"FAILED: {row['solver']} on {row['instance']}: {row['message']}", file=sys.stderr)
    return int(len(failures) > 0)


def _refuse(cause: object) -> int:
    print(f"dm-sweep: error: {cause}", file=sys.stderr)
    return 2
