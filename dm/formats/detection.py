"""Telling a file's format, where its name or its content leaves no doubt."""

import re
from pathlib import Path

from dm.exchange import names
from dm.formats.files import PathLike, plain_name
from dm.formats.knapsack import PISINGER
from dm.formats.orlib_mknap import PROBLEM
from dm.formats.sheets import find_header
from dm.formats.source import Source

_SUFFIXES = {
    ".json": "json",
    ".csv": "csv",
    ".tsv": "csv",
    ".graphml": "graphml",
    ".tsp": "tsplib",
    ".gr": "pace",
    ".cnf": "cnf",
    ".mps": "mps",
    ".lp": "lp",
}
_LINE = re.MULTILINE | re.IGNORECASE
_SIGNS = {
    "json": re.compile(r"\A\s*\{"),
    "graphml": re.compile(r"\A\s*(?=<).*<(\w+:)?graphml\b", re.DOTALL),
    "pace": re.compile(r"^[ \t]*p[ \t]+tw[ \t]+\d", _LINE),
    "cnf": re.compile(r"^[ \t]*p[ \t]+cnf[ \t]+\d", _LINE),
    "tsplib": re.compile(r"^[ \t]*EDGE_WEIGHT_TYPE[ \t]*:", _LINE),
    "orlib-mknap": PROBLEM,
    "knapsack": PISINGER,
}
_HEAD = 20_000


def by_name(path: PathLike) -> str | None:
    """Return the format that a file's suffix stands for."""
    return _SUFFIXES.get(Path(plain_name(path)).suffix.lower())


def detect(source: Source) -> str | None:
    """Return the format. Files of bare numbers never show theirs."""
    named, head = by_name(source.path), source.text[:_HEAD]
    if named not in (None, "csv"):  # Pisinger's knapsack files end in .csv too
        return named
    if source.capacities is not None:
        return "csv"
    if shown := next((format for format, sign in _SIGNS.items() if sign.search(head)), None):
        return shown
    return "csv" if named or find_header(head, names.EDGE, source.columns).roles > 2 else None
