"""The instance: checked once on the way in, and unchanging from then on."""

import copy
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from dm import fields
from dm.arrays import Indices, indices
from dm.decimals import as_typed, narrowed, to_units
from dm.errors import InputError
from dm.ids import Ids, as_id
from dm.matroids.partition import Partition
from dm.matroids.spec import Ground, build_matroid
from dm.problem import Problem

FORMAT = 1

_Column = Sequence[Any] | NDArray[Any]


class Instance:
    """Vertices with capacities, edges with profits and demands, and perhaps a matroid.

    Parameters
    ----------
    vertices
        A mapping from id to capacity, or records ``{"id": ..., "capacity": ...}``.
    edges
        Records ``{"id": ..., "profit": ..., "demands": {vertex id: demand}}``. ``cost`` is
        another name for ``profit``.
    matroid
        A description as in an instance file, such as ``{"kind": "uniform", "rank": 3}``, or a
        function that says whether a list of edge ids is independent.

    Examples
    --------
    >>> Instance({"a": 10, "b": 7.5}, [{"id": "e1", "profit": 5, "demands": {"a": 3, "b": 4}}])
    <Instance: 2 vertices, 1 edges>
    """

    def __init__(
        self,
        vertices: Mapping[Any, Any] | Iterable[Mapping[str, Any]],
        edges: Iterable[Mapping[str, Any]],
        matroid: Any = None,
    ) -> None:
        if isinstance(vertices, Mapping):
            vertices = [{"id": key, "capacity": value} for key, value in vertices.items()]
        vertex_records = _records(vertices, "vertex", ["capacity"], [])
        edge_records = _records(edges, "edge", ["demands"], ["profit", "cost"])
        self._vertices = Ids("vertex", (record["id"] for record in vertex_records))
        self._edges = Ids("edge", (record["id"] for record in edge_records))
        edge, vertex, demand, profit = [], [], [], []
        for position, record in enumerate(edge_records):
            place = self._edges.name(position)
            if "profit" in record and "cost" in record:
                raise InputError(f"{place}: give its profit or its cost, not both")
            profit.append(record.get("profit", record.get("cost")))
            for key, amount in fields.mapping(record["demands"], f"{place}: demands").items():
                edge.append(position)
                vertex.append(self._vertices.find(key, place))
                demand.append(amount)
        capacity = [record["capacity"] for record in vertex_records]
        self._build(indices(edge), indices(vertex), demand, capacity, profit, matroid)

    @classmethod
    def from_arrays(
        cls,
        capacities: Any,
        endpoints: Any,
        demands: Any,
        profits: Any,
        matroid: Any = None,
        *,
        vertex_ids: Iterable[Any] | None = None,
        edge_ids: Iterable[Any] | None = None,
    ) -> Self:
        """Build an instance whose edges all have k endpoints, without a Python loop.

        ``endpoints`` (positions in ``capacities``) and ``demands`` have a row of k entries for
        each edge. Ids default to positions.
        """
        capacity, profit = _array(capacities, "capacities", 1), _array(profits, "profits", 1)
        demand, vertex = _array(demands, "demands", 2), _array(endpoints, "endpoints", 2)
        if vertex.shape != demand.shape or len(vertex) != len(profit):
            raise InputError(
                f"endpoints {vertex.shape} and demands {demand.shape} must have the same shape, "
                f"with a row for each of the {len(profit)} profits"
            )
        self = cls.__new__(cls)
        self._vertices = _ids_for("vertex", vertex_ids, len(capacity))
        self._edges = _ids_for("edge", edge_ids, len(profit))
        edge = np.repeat(np.arange(len(profit)), vertex.shape[1])
        position, scale = to_units(
            _flat(vertex), lambda end: f"{self._edges.name(edge[end])}: an endpoint"
        )
        for end in np.flatnonzero((position % scale != 0) | (position // scale >= len(capacity))):
            raise InputError(f"{self._edges.name(edge[end])}: unknown vertex {vertex.flat[end]}")
        self._build(edge, indices(position), _flat(demand), _flat(capacity), _flat(profit), matroid)
        return self

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """Build an instance from the content of a JSON instance file."""
        fields.version(fields.mapping(data, "instance"), FORMAT)
        fields.record(data, "instance", ["vertices", "edges"], ["format", "matroid"])
        return cls(data["vertices"], data["edges"], data.get("matroid"))

    def to_dict(self) -> dict[str, Any]:
        """Return what `from_dict` takes. A number that no float holds comes as a `Decimal`."""
        problem = self._problem
        capacity = [as_typed(units, problem.demand_scale) for units in problem.capacity.tolist()]
        demand = [as_typed(units, problem.demand_scale) for units in problem.demand.tolist()]
        ends = list(zip(self._vertices.at(problem.vertex), demand, strict=True))
        start = problem.start.tolist()
        data = {
            "format": FORMAT,
            "vertices": [
                {"id": vertex, "capacity": amount}
                for vertex, amount in zip(self.vertex_ids, capacity, strict=True)
            ],
            "edges": [
                {
                    "id": self.edge_ids[edge],
                    "profit": as_typed(units, problem.profit_scale),
                    "demands": dict(ends[start[edge] : start[edge + 1]]),
                }
                for edge, units in enumerate(problem.profit.tolist())
            ],
        }
        if self._matroid_spec is not None:
            spec = self._matroid_spec
            data["matroid"] = spec if callable(spec) else copy.deepcopy(spec)
        return data

    def with_matroid(self, matroid: Any) -> Self:
        """Return the same edges and vertices under another matroid, or under none."""
        other = copy.copy(self)
        other._set_matroid(matroid)
        return other

    @property
    def vertex_ids(self) -> Sequence[Any]:
        """The ids of the vertices, in the order given."""
        return self._vertices.values

    @property
    def edge_ids(self) -> Sequence[Any]:
        """The ids of the edges, in the order given."""
        return self._edges.values

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Instance) and self.to_dict() == other.to_dict()

    def __repr__(self) -> str:
        spec = self._matroid_spec
        kind = "" if spec is None else f", {'oracle' if callable(spec) else spec['kind']} matroid"
        return f"<Instance: {len(self._vertices)} vertices, {len(self._edges)} edges{kind}>"

    def _build(
        self,
        edge: Indices,
        vertex: Indices,
        demand: _Column,
        capacity: _Column,
        profit: _Column,
        matroid: Any,
    ) -> None:
        edges, vertices = self._edges, self._vertices
        for bare in np.flatnonzero(np.bincount(edge, minlength=len(edges)) == 0).tolist():
            raise InputError(f"{edges.name(bare)}: it has no endpoint; give at least one demand")
        pairs = np.sort(edge * len(vertices) + vertex)
        for pair in pairs[1:][pairs[1:] == pairs[:-1]]:
            first, second = divmod(pair, len(vertices))
            raise InputError(f"{edges.name(first)}: {vertices.name(second)} is an endpoint twice")

        capacities, capacity_scale = to_units(capacity, lambda v: f"{vertices.name(v)}: capacity")
        profits, profit_scale = to_units(profit, lambda e: f"{edges.name(e)}: profit")
        demands, demand_scale = to_units(
            demand, lambda end: f"{edges.name(edge[end])}: demand at {vertices.name(vertex[end])}"
        )
        scale = math.lcm(capacity_scale, demand_scale)
        amounts = narrowed(
            np.concatenate(
                [
                    capacities.astype(object) * (scale // capacity_scale),
                    demands.astype(object) * (scale // demand_scale),
                ]
            )
        )
        self._problem = Problem(
            edge=edge,
            vertex=vertex,
            demand=amounts[len(vertices) :],
            capacity=amounts[: len(vertices)],
            profit=profits,
            matroid=Partition.from_rows(len(edges), []),
            demand_scale=scale,
            profit_scale=profit_scale,
        )
        self._set_matroid(matroid)

    def _set_matroid(self, spec: Any) -> None:
        ground = Ground(self._edges, self._problem.start, self._problem.vertex)
        matroid, self._matroid_spec = build_matroid(spec, ground)
        self._problem = replace(self._problem, matroid=matroid)


def _records(
    values: Any, noun: str, required: list[str], optional: list[str]
) -> list[Mapping[str, Any]]:
    records = fields.items(values, f"the {noun} list")
    needed = {"id", *required}
    known = {*needed, *optional}
    for number, record in enumerate(records, start=1):
        if not isinstance(record, dict) or not needed <= record.keys() <= known:
            named = isinstance(record, Mapping) and "id" in record
            place = f"{noun} {as_id(record['id'])!r}" if named else f"{noun} number {number}"
            fields.record(record, place, ["id", *required], optional)
    return records


def _array(values: Any, name: str, dimensions: int) -> NDArray[Any]:
    # NumPy would turn a list that mixes ints and floats into floats, and round the large ints.
    array = np.asarray(values, dtype=None if hasattr(values, "__array__") else object)
    if array.shape == (0,):
        return array.reshape((0,) * dimensions)
    if array.ndim != dimensions:
        shape = "a flat list" if dimensions == 1 else "a table with a row for each edge"
        raise InputError(f"{name} must be {shape}")
    return array


def _flat(array: NDArray[Any]) -> _Column:
    return list(array.flat) if array.dtype == object else array.ravel()


def _ids_for(noun: str, values: Iterable[Any] | None, size: int) -> Ids:
    ids = Ids(noun, range(size) if values is None else values)
    if len(ids) != size:
        raise InputError(f"{noun}_ids has {len(ids)} entries, but {size} are needed")
    return ids


def require_instance(instance: object) -> None:
    """Raise `InputError` if a caller passed something else, such as a path."""
    if not isinstance(instance, Instance):
        raise InputError(
            f"expected an Instance, not a {type(instance).__name__}; "
            "get one from dm.read or dm.Instance"
        )
