"""Loading large files, beside the plain parsers; and the start of the `dm` command."""

import json
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from measuring import alone, heading, row, timed

import dm
from dm.experiments import Family


def write(folder, size, kind):
    rng = np.random.default_rng(0)
    names = np.array([f"n{v}" for v in range(size // 10)])
    u = rng.integers(len(names), size=size)
    v = (u + rng.integers(1, len(names), size)) % len(names)
    edges = pd.DataFrame({"id": [f"e{e}" for e in range(size)], "u": names[u], "v": names[v]})
    for column in ("profit", "demand_u", "demand_v"):
        drawn = rng.uniform(10, 1000, size)
        edges[column] = drawn.astype(int) if kind == "whole" else drawn.round(2)
    if "tasks" in kind:
        edges["task"] = [f"t{e // 10}" for e in range(size)]
    instance = dm.Instance.from_pandas(edges, dict.fromkeys(names.tolist(), 2000))
    for name in ("a.csv", "a.json"):
        dm.write(instance, folder / name)


def seconds(reader, path):
    return timed(reader, path)[1]


def load_json(path):
    with open(path) as file:
        return json.load(file)


def start(*arguments):
    runs = (timed(subprocess.check_output, [sys.executable, *arguments]) for _ in range(7))
    return statistics.median(time for _, time in runs)


if __name__ == "__main__":
    heading(
        "Edges", "Numbers", "`dm.read`, CSV", "`pandas.read_csv`", "`dm.read`, JSON", "`json.load`"
    )
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for size, kind in ((10**5, "whole"), (10**6, "whole"), (10**6, "cents, with tasks")):
            write(folder, size, kind)
            cases = [(dm.read, "csv"), (pd.read_csv, "csv"), (dm.read, "json"), (load_json, "json")]
            times = [alone(seconds, reader, folder / f"a.{suffix}")[0] for reader, suffix in cases]
            row(f"{size:,}", kind, *times)
        dm.write(Family(size=10).instance(0), folder / "ten.json")
        heading("`dm solve` on ten edges", "Importing OR-Tools and Numba")
        imports = "import numba, ortools.linear_solver.pywraplp"
        row(start("-m", "dm", "solve", folder / "ten.json"), start("-c", imports))
