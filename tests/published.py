"""Public benchmark files and their published values, from the folder named by DM_DATA."""

import csv
import os
from pathlib import Path

import pytest

FOLDER = Path(os.environ["DM_DATA"]) if os.environ.get("DM_DATA") else None


def rows(name, keep=lambda row: True):
    """Return test parameters: the rows of ``optima.csv``, each with the ``path`` of its file."""
    if FOLDER is None:
        reason = f"set DM_DATA to a folder that holds the public files of {name}"
        return [pytest.param(None, marks=pytest.mark.skip(reason=reason))]
    with open(FOLDER / name / "optima.csv", newline="") as table:
        return [
            pytest.param(row | {"path": FOLDER / name / row["file"]}, id=f"{row['file']}-{number}")
            for number, row in enumerate(csv.DictReader(table))
            if keep(row)
        ]
