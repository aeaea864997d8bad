"""Array types, and the operations on them that NumPy lacks."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

Indices = NDArray[np.int64]
Mask = NDArray[np.bool_]
Floats = NDArray[np.float64]
# Exact whole numbers: int64 where no sum of them can overflow, Python integers otherwise.
Integers = NDArray[Any]


def indices(values: Any = ()) -> Indices:
    """Return ``values`` as an index array, even if there are none."""
    return np.asarray(values, dtype=np.int64)


def mask_of(members: Indices, size: int) -> Mask:
    """Return the indicator vector of ``members``."""
    mask = np.zeros(size, dtype=np.bool_)
    mask[members] = True
    return mask


def sum_by(keys: Indices, values: Integers, size: int) -> Integers:
    """Add up ``values`` by key. Unlike ``np.bincount``, this stays exact."""
    totals = np.zeros(size, dtype=values.dtype)
    np.add.at(totals, keys, values)
    return totals


def occurrence(keys: Indices) -> Indices:
    """Return, for each position, how many earlier positions hold the same key."""
    order = np.argsort(keys, kind="stable")
    ordered = keys[order]
    count = np.empty(len(keys), dtype=np.int64)
    count[order] = np.arange(len(keys)) - np.searchsorted(ordered, ordered)
    return count


def descending(values: NDArray[Any]) -> Indices:
    """Return the positions from the largest value to the smallest, ties in their given order."""
    return np.argsort(-values, kind="stable")


def components(tails: Indices, heads: Indices, size: int) -> Indices:
    """Number the connected components of an undirected graph on the nodes ``0 .. size - 1``."""
    graph = coo_array((np.ones(len(tails)), (tails, heads)), shape=(size, size))
    return indices(connected_components(graph, directed=False)[1])
