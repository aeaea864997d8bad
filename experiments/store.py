"""A sweep's folder. Each run is one record, and every table and plot is derived from them."""

import json
from pathlib import Path

import pandas as pd

import dm
from dm import fields
from dm.formats.files import naming, read_text, write_text

from .measure import Row
from .tables import tabulate

FORMAT = 1


def create(out: Path) -> None:
    """Make the folder, so that a path that cannot be written fails before any work."""
    with naming(out):
        (out / "records").mkdir(parents=True, exist_ok=True)


def save(out: Path, key: str, row: Row, failed: dm.Instance | None) -> None:
    """Keep a run, in place of an earlier one with the same key, and the instance if it failed."""
    if failed is not None:
        saved = Path("failed") / f"{row['digest']}.json"
        (out / saved.parent).mkdir(exist_ok=True)
        dm.write(failed, out / saved)
        row["message"] += f" (the instance is saved as {saved.as_posix()})"
    path = out / "records" / f"{key}.json"
    with naming(path):
        write_text(path, json.dumps({"format": FORMAT, "row": row}) + "\n")


def has_runs(out: Path) -> bool:
    """Does the folder hold a run?"""
    return any(out.glob("records/*.json"))


def load(out: str | Path) -> pd.DataFrame:
    """Return the table of all the runs that a sweep's folder holds."""
    if not has_runs(Path(out)):
        raise dm.InputError(f"{out}: this folder holds no runs")
    runs = tabulate([_read(path) for path in sorted(Path(out).glob("records/*.json"))])
    return runs.sort_values(["family", "edges", "instance", "seed", "solver"], ignore_index=True)


def _read(path: Path) -> Row:
    with naming(path):
        try:
            record = fields.mapping(json.loads(read_text(path)), "the record")
        except json.JSONDecodeError as error:
            raise dm.InputError(
                f"the record is damaged ({error}); delete it and run again"
            ) from None
        fields.version(record, FORMAT)
        return dict(fields.mapping(record.get("row"), "the record's row"))
