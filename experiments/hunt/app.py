"""`dm-hunt`: the Hydra app around the search."""

import time
from dataclasses import dataclass
from pathlib import Path
from random import Random
from typing import cast

from hydra.core.config_store import ConfigStore
from omegaconf import MISSING, DictConfig, OmegaConf

from dm import fields
from dm.formats.files import naming

from ..launching import App, end_with_launcher
from . import records
from .search import Find, descent, shrunk
from .target import Target

# This share of the descents starts from the best so far, and the others at random.
_FROM_BEST = 0.25
_SAVE_SECONDS = 10


@dataclass
class Hunt:
    """The settings of one job. ``conf/hunt.yaml`` explains them."""

    within: str = MISSING
    matroid: str = MISSING
    objective: str = MISSING
    rule: str | None = MISSING
    edges: int = MISSING
    seconds: float = MISSING
    seed: int = MISSING
    out: str = MISSING


ConfigStore.instance().store(name="hunt_schema", node=Hunt)

_folders: set[str] = set()


class Chain:
    """One job: descents one after another. Its record says where a later job goes on."""

    def __init__(self, target: Target, seed: int, out: Path) -> None:
        self._target, self._seed = target, fields.count(seed, "seed")
        self._path = out / "found" / f"{target.name}_seed{seed}.json"
        self.record = records.read_record(self._path) if self._path.exists() else {}
        self._best = records.find_of(self.record, target) if self.record else None
        self._saved, self._tried = self._best, self.record.get("tried", 0)

    def run(self, seconds: float) -> None:
        """Search for so many more seconds."""
        rng, self._since = Random(f"{self._seed} {self._tried}"), time.perf_counter()
        end = self._since + fields.within(seconds, "seconds", 0)
        try:
            while True:
                for found in descent(
                    self._target, rng, self._best if rng.random() < _FROM_BEST else None
                ):
                    self._tried += 1
                    if self._best is None or found.ratio > self._best.ratio + 1e-6:
                        self._best = found
                    if (now := time.perf_counter()) >= end:
                        return
                    if now > self._since + _SAVE_SECONDS:
                        self._save()
        finally:
            self._save()

    def _save(self) -> None:
        best: Find | None = self._best
        if best is None:
            return
        if best is not self._saved:
            verified, self._saved = records.record_of(shrunk(best)), best
            if verified["ratio"] > self.record.get("ratio", 0):
                self.record |= verified
        spent, self._since = time.perf_counter() - self._since, time.perf_counter()
        seconds = round(self.record.get("seconds", 0) + spent, 1)
        self.record |= {"seed": self._seed, "tried": self._tried, "seconds": seconds}
        records.write_record(self.record, self._path)


def _settings(config: DictConfig) -> tuple[Hunt, Chain]:
    hunt = cast(Hunt, OmegaConf.to_object(config))
    fields.within(hunt.seconds, "seconds", 0)
    target = Target(hunt.within, hunt.matroid, hunt.objective, hunt.rule, hunt.edges)
    return hunt, Chain(target, hunt.seed, Path(hunt.out))


def _plan(configs: list[DictConfig]) -> None:
    for out in {_settings(config)[0].out for config in configs}:
        with naming(out):
            (Path(out) / "found").mkdir(parents=True, exist_ok=True)
        _folders.add(out)


def _job(config: DictConfig) -> None:
    end_with_launcher()
    with _APP.refusing():
        hunt, chain = _settings(config)
        chain.run(hunt.seconds)


_APP = App("dm-hunt", "hunt", _job, _plan, {"": [Hunt]})


def main() -> int:
    """Run the jobs, then write the best instance of the folder, even after an interruption."""
    _folders.clear()
    status = _APP.run()
    with _APP.refusing():
        for out in map(Path, sorted(_folders)):
            if any(out.glob("found/*.json")):
                print(records.publish(out).drop(columns="file").fillna("").to_string(index=False))
                print(f"The worst instance: {out / 'best.json'}, drawn in {out / 'best.png'}")
    return status
