"""`read` and `write`: choose the format, and put the file's name on every error."""

import os
from collections.abc import Mapping
from decimal import Decimal
from numbers import Real
from typing import Any, TypedDict, Unpack

from dm.api.base import Base
from dm.api.decompositions import Decomposition, checked_tree
from dm.api.instance import Instance, parts_of
from dm.api.result import Result
from dm.formats import csv_format, json_format
from dm.formats.benchmarks import pace
from dm.formats.registry import READERS, WRITERS, by_name, detect, require_options_for
from dm.formats.source import Source
from dm.formats.tabular import names
from dm.formats.tabular.capacities import checked as checked_capacity
from dm.formats.text.files import (
    blaming_the_code_page,
    read_content,
    read_text,
    require_writable,
    write_file,
)
from dm.support import validate
from dm.support.collecting import without_collection
from dm.support.errors import InputError, warn
from dm.support.validate import PathLike, naming, shown


class _Options(TypedDict, total=False):
    degree: int | None
    weight_seed: int
    capacities: PathLike | None
    capacity: Any
    columns: Mapping[str, str] | str | None
    decimal: str | None
    encoding: str | None
    layout: str | None
    sheet: str | None


def read(
    path: PathLike, format: str | None = None, index: int = 0, **options: Unpack[_Options]
) -> Instance:
    """Read an instance. ``index`` counts from 0 in a file that holds several.

    The other arguments are those of `read_all`.
    """
    return pick(read_all(path, format, **options), index, path)


def read_all(
    path: PathLike,
    format: str | None = None,
    *,
    degree: int | None = None,
    weight_seed: int = 0,
    capacities: PathLike | None = None,
    capacity: Any = None,
    columns: Mapping[str, str] | str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    layout: str | None = None,
    sheet: str | None = None,
) -> list[Instance]:
    """Read every instance of a file.

    Parameters
    ----------
    path
        The file, which may be compressed, or ``"-"`` for standard input.
    format
        Needed unless the file's name or content shows it.
    degree
        For ``dcmst`` and ``tsplib``: the most edges at a vertex.
    weight_seed
        For ``pace``: seeds the weights that are drawn.
    capacities
        For tables: the file of the vertices.
    capacity
        In place of ``capacities``: one number, a list in order, or a mapping by name.
        This and ``columns`` may also be the text of their flag.
    columns
        For tables and graphs: your own names, as in ``{"profit": "revenue"}``.
    decimal
        The decimal mark, ``"."`` or ``","``, where cells such as ``1,234`` leave it open.
    encoding
        The code page of a file that is neither Unicode nor Windows-1252.
    layout
        For a file of bare numbers that could be read in two ways: the one that is meant.
    sheet
        For a workbook with several sheets of edges or items: the name of the one that is meant.
    """
    _require_path(path)
    if capacities is not None and capacity is not None:
        raise InputError("give either capacity or capacities, not both")
    if isinstance(capacities, Real | Decimal | list | Mapping):
        capacities, capacity = None, capacities
    if capacities is not None:
        _require_path(capacities)
    if not isinstance(sheet, str | None):
        raise InputError(f"expected the name of a sheet, not {sheet!r:.60}")
    degree = None if degree is None else validate.count(degree, "degree")
    seed, renames = validate.count(weight_seed, "the weight seed"), names.checked(columns)
    capacity = checked_capacity(capacity)
    if decimal not in (None, ".", ","):
        raise InputError(f"the decimal mark is '.' or ',', not {decimal!r}")
    with naming(path), without_collection():
        content = read_content(path, encoding)
        text, data = (content, b"") if isinstance(content, str) else ("", content)
        source = Source(
            text, path, degree, seed, capacities, renames, decimal, encoding, capacity, layout
        )._replace(sheet=sheet, data=data)
        if not (format := format or detect(source)):
            raise InputError(f"cannot tell the format; name one of {', '.join(READERS)} (--format)")
        reader = READERS[validate.choice(format, "format", READERS)]
        require_options_for(format, source)
        if seed and format != "pace":  # not refused like the others, since programs may pass it
            warn("", f"the weight seed is for pace, and has no effect on {format}")
        with blaming_the_code_page(content):
            return list(map(Instance._of, reader(source)))


def read_decomposition(path: PathLike, instance: Instance) -> Decomposition:
    """Read and validate a PACE ``.td`` file. Its vertex i is the instance's i-th, from 1."""
    parts = parts_of(instance)
    with naming(path):
        found = Decomposition(*pace.parse_decomposition(read_text(path), parts.vertices.values))
        checked_tree(parts, found)
    return found


def pick(instances: list[Instance], index: int, path: PathLike) -> Instance:
    """Return one of a file's instances."""
    index = validate.count(index, "index")
    if index >= len(instances):
        raise InputError(
            f"{shown(path)}: there is no index {index}; the file has {len(instances)} instance(s), "
            "counted from 0"
        )
    return instances[index]


def write(instance: Instance, path: PathLike, format: str | None = None) -> None:
    """Save an instance, whole or not at all, or refuse if the format cannot hold it.

    The format is ``json``, ``csv``, ``graphml``, ``mps`` or ``lp``, by default as the name ends.
    With ``csv``, the capacities of ``NAME.csv`` go to ``NAME.capacities.csv``. An ``mps`` file
    minimises the negated profits, so other solvers report minus the optimum.
    """
    parts = parts_of(instance)
    _require_path(path)
    with naming(path), without_collection():
        if not format and by_name(path) not in WRITERS:
            raise InputError(f"the name must end in one of .{', .'.join(WRITERS)}")
        format = validate.choice(format or by_name(path), "format", WRITERS)
        if format in ("mps", "lp"):
            parts.warn_if_costs()
        elif parts.costs is not None:
            warn(
                "",
                f"{parts.costs[1]} is saved under the name profit, so dm solve will maximise it "
                "with no warning; for the least cost use dm base, or dm.min_cost_base",
            )
        texts = WRITERS[format](parts, path)
    files = list(zip([path, csv_format.companion(path)], texts, strict=False))
    for file, _ in files:
        require_writable(file)
    for file, text in reversed(files):
        write_file(file, text)


def to_json(content: Any) -> str:
    """Return the text of an instance's JSON file, or a solution's, with every number in full.

    ``content`` is an `Instance`, a `Result`, a `Base`, or plain data such as their ``to_dict()``.
    Equal instances give equal text.
    """
    if isinstance(content, Instance):
        return json_format.render(parts_of(content))[0]
    return json_format.dumps(content.to_dict() if isinstance(content, Result | Base) else content)


def _require_path(path: object) -> None:
    if not isinstance(path, str | os.PathLike) or not os.path.basename(os.path.abspath(path)):
        raise InputError(f"expected the name of a file, not {path!r:.60}")
