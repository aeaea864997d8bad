"""The instance: checked once on the way in, and unchanging from then on."""

import copy
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Self

from dm import fields, parts
from dm.decimals import all_as_typed
from dm.errors import InputError
from dm.exchange import frames, graphs
from dm.exchange.tables import Tasks
from dm.matroids.spec import Ground, build_matroid, one_a_task

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd

FORMAT = 1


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
        self._vertices, self._edges, self._problem = parts.from_records(vertices, edges)
        self._set_matroid(matroid)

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
        checked = parts.from_arrays(capacities, endpoints, demands, profits, vertex_ids, edge_ids)
        return cls._of(checked, matroid=matroid)

    @classmethod
    def from_pandas(
        cls,
        edges: "pd.DataFrame",
        capacities: "pd.DataFrame | pd.Series[Any] | Mapping[Any, Any]",
        *,
        columns: Mapping[str, Any] | None = None,
        matroid: Any = None,
    ) -> Self:
        """Build an instance from tables with the columns of the CSV format.

        Parameters
        ----------
        edges
            ``u``, ``v``, ``profit``, then ``demand`` or ``demand_u`` and ``demand_v``; optionally
            ``id`` and ``task``. With no ``id``, the index gives the ids.
        capacities
            A table with ``vertex`` and ``capacity``, or a series or mapping by vertex.
        columns
            Your own name for any of these, as in ``{"profit": "revenue"}``.
        matroid
            As for `Instance`, if there is no ``task``.
        """
        return cls._of(*frames.parts_of(edges, capacities, columns), matroid=matroid)

    @classmethod
    def from_networkx(
        cls,
        graph: "nx.Graph[Any]",
        *,
        columns: Mapping[str, Any] | None = None,
        matroid: Any = None,
    ) -> Self:
        """Build an instance from a graph whose attributes are named as in `from_pandas`.

        ``demand`` is one number for both ends, or a mapping by node. Only a directed graph can use
        ``demand_u`` and ``demand_v``. A loop has one endpoint. With no attribute ``id``, an edge's
        id is ``(u, v)``, or in a multigraph ``(u, v, key)``.
        """
        return cls._of(*graphs.parts_of(graph, columns), matroid=matroid)

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """Build an instance from the content of a JSON instance file."""
        fields.version(fields.mapping(data, "instance"), FORMAT)
        fields.record(data, "instance", ["vertices", "edges"], ["format", "matroid"])
        return cls(data["vertices"], data["edges"], data.get("matroid"))

    def to_dict(self) -> dict[str, Any]:
        """Return what `from_dict` takes. A number that no float holds comes as a `Decimal`."""
        problem = self._problem
        capacity = all_as_typed(problem.capacity, problem.demand_scale)
        demand = all_as_typed(problem.demand, problem.demand_scale)
        profit = all_as_typed(problem.profit, problem.profit_scale)
        ends = list(zip(self._vertices.at(problem.vertex), demand, strict=True))
        start = problem.start.tolist()
        data = {
            "format": FORMAT,
            "vertices": [
                {"id": vertex, "capacity": amount}
                for vertex, amount in zip(self.vertex_ids, capacity, strict=True)
            ],
            "edges": [
                {"id": edge, "profit": profit[e], "demands": dict(ends[start[e] : start[e + 1]])}
                for e, edge in enumerate(self.edge_ids)
            ],
        }
        if self._matroid_spec is not None:
            spec = self._matroid_spec
            data["matroid"] = spec if callable(spec) else copy.deepcopy(spec)
        return data

    def to_pandas(self) -> "tuple[pd.DataFrame, pd.DataFrame]":
        """Return the edges and the capacities, as `from_pandas` takes them."""
        return frames.frames_of(self)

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

    @classmethod
    def _of(cls, checked: parts.Parts, tasks: Tasks | None = None, matroid: Any = None) -> Self:
        self = cls.__new__(cls)
        self._vertices, self._edges, self._problem = checked
        if tasks is None:
            self._set_matroid(matroid)
        elif matroid is None:
            partition, self._matroid_spec = one_a_task(self._edges, *tasks)
            self._problem = replace(self._problem, matroid=partition)
        else:
            raise InputError("tasks are a matroid of their own; give either, or a laminar matroid")
        return self

    def _set_matroid(self, spec: Any) -> None:
        ground = Ground(self._edges, self._problem.start, self._problem.vertex)
        matroid, self._matroid_spec = build_matroid(spec, ground)
        self._problem = replace(self._problem, matroid=matroid)


def require_instance(instance: object) -> None:
    """Raise `InputError` if a caller passed something else, such as a path."""
    if not isinstance(instance, Instance):
        raise InputError(
            f"expected an Instance, not a {type(instance).__name__}; "
            "get one from dm.read or dm.Instance"
        )
