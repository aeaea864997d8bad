"""Random matroids on a family's edges, of about a given rank."""

from typing import Any

import numpy as np
from numpy.random import Generator

from .graphs import Table

MATROIDS = ("none", "uniform", "partition", "laminar", "graphic", "transversal", "linear")

_NESTED = 4  # groups in a laminar matroid's outer group
_REACH = 2  # slots that an edge reaches
_FIELD, _ENTRIES = 5, 3  # a vector's field, and its entries that may differ from 0


def draw_matroid(kind: str, edges: int, rank: int, rng: Generator) -> dict[str, Any] | None:
    """Return the matroid's description. A graphic matroid has the rank of its graph."""
    match kind:
        case "none":
            return None
        case "graphic":
            return {"kind": kind}
        case "uniform":
            return {"kind": kind, "rank": rank}
        case "partition":
            return {"kind": kind, "groups": groups(rng.permutation(edges) % rank, 1)}
        case "laminar":
            inner = rng.permutation(edges) % (2 * rank)
            nested = groups(inner, 1) + groups(inner // _NESTED, _NESTED // 2)
            return {"kind": kind, "groups": nested}
        case "transversal":
            slots: dict[str, list[int]] = {}
            for edge, reach in enumerate(rng.integers(rank, size=(edges, _REACH)).tolist()):
                for slot in sorted(set(reach)):
                    slots.setdefault(f"slot{slot}", []).append(edge)
            return {"kind": kind, "slots": slots}
        case _:
            vectors = np.zeros((edges, rank), dtype=np.int64)
            places = rng.integers(rank, size=(edges, _ENTRIES))
            np.put_along_axis(vectors, places, rng.integers(1, _FIELD, size=places.shape), axis=1)
            return {"kind": kind, "field": _FIELD, "vectors": dict(enumerate(vectors.tolist()))}


def groups(group: Table, limit: int) -> list[dict[str, Any]]:
    """Return the groups of a partition or laminar matroid, given each edge's group."""
    order = np.argsort(group, kind="stable")
    parts = np.split(order, np.flatnonzero(np.diff(group[order])) + 1)
    return [{"edges": edges.tolist(), "limit": limit} for edges in parts]
