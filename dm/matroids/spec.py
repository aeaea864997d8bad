"""From the description of a matroid, as in an instance file, to the matroid."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from dm import fields
from dm.errors import InputError
from dm.ids import Ids
from dm.matroids.interface import Matroid, RankRow
from dm.matroids.partition import Partition

Spec = Mapping[str, Any]


def build_matroid(spec: Any, edges: Ids) -> tuple[Matroid, Spec | None]:
    """Return the matroid that ``spec`` describes, and the description in its saved form."""
    if spec is None:
        return Partition.from_rows(len(edges), []), None
    kind = fields.choice(fields.mapping(spec, "matroid").get("kind"), "matroid kind", _KINDS)
    keys, build = _KINDS[kind]
    matroid, saved = build(fields.record(spec, f"{kind} matroid", ["kind", *keys]), edges)
    return matroid, {"kind": kind, **saved}


def _uniform(spec: Spec, edges: Ids) -> tuple[Matroid, Spec]:
    rank = fields.count(spec["rank"], "uniform matroid: rank")
    return Partition.from_rows(len(edges), [RankRow(np.arange(len(edges)), rank)]), {"rank": rank}


def _partition(spec: Spec, edges: Ids) -> tuple[Matroid, Spec]:
    rows, saved = _groups(spec, edges)
    matroid = Partition.from_rows(len(edges), rows)
    for number, row in enumerate(rows):
        for edge in row.edges[matroid.group[row.edges] != number]:
            raise InputError(
                f"partition matroid: {edges.name(edge)} is in groups {number + 1} "
                f"and {matroid.group[edge] + 1}"
            )
    return matroid, saved


def _groups(spec: Spec, edges: Ids) -> tuple[list[RankRow], Spec]:
    rows = []
    for number, group in enumerate(fields.items(spec["groups"], "matroid groups"), start=1):
        place = f"matroid group {number}"
        fields.record(group, place, ["edges", "limit"])
        limit = fields.count(group["limit"], f"{place}: limit")
        rows.append(RankRow(edges.find_all(group["edges"], place), limit))
    return rows, {"groups": [{"edges": edges.at(row.edges), "limit": row.rank} for row in rows]}


_KINDS: dict[str, tuple[list[str], Callable[[Spec, Ids], tuple[Matroid, Spec]]]] = {
    "uniform": (["rank"], _uniform),
    "partition": (["groups"], _partition),
}
