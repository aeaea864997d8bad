"""`make bench`: time a base commit and the working tree in turn, and fail on a clear slowdown."""

import json
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

ROOT = Path(__file__).parents[2]
TURNS, CLEAR = 3, 1.25


def slowdowns(base, tree):
    """Return the benchmarks whose best time is clearly worse, and that lost every turn."""
    return [
        name
        for name in tree
        if name in base
        and min(tree[name]) > CLEAR * min(base[name])
        and all(new > old for old, new in zip(base[name], tree[name], strict=True))
    ]


def times(folder, report):
    """Run a folder's own benchmarks. `python -m` imports the `dm` of the current folder."""
    flags = ["--benchmark-only", f"--benchmark-json={report}", "-q", "-p", "no:cacheprovider"]
    command = [sys.executable, "-m", "pytest", "tests/benchmarks", *flags]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(f"The benchmarks failed in {folder}:\n{done.stdout}{done.stderr}")
    return {
        each["name"]: each["stats"]["min"] for each in json.loads(report.read_text())["benchmarks"]
    }


def main(commit):
    base, tree = defaultdict(list), defaultdict(list)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
        subprocess.run(["tar", "-x"], input=archive, cwd=folder, check=True)
        (folder / "dm" / "experiments").symlink_to(folder / "experiments")
        for _ in range(TURNS):
            for side, place in ((base, folder), (tree, ROOT)):
                for benchmark, seconds in times(place, folder / "report.json").items():
                    side[benchmark].append(seconds)
    slower = slowdowns(base, tree)
    for name in sorted(base.keys() & tree.keys()):
        old, new = min(base[name]), min(tree[name])
        print(f"{name:32}{old:8.3f} s ->{new:8.3f} s{new / old:7.2f}x", "SLOWER" * (name in slower))
    return int(bool(slower))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
