"""What a solve returns."""

from dataclasses import asdict, dataclass, field, fields
from typing import TYPE_CHECKING, Any

import numpy as np

from dm.arrays import Floats, Indices, mask_of
from dm.exchange import frames, graphs, tables
from dm.instance import Instance
from dm.search.split_bound import Split

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd

FORMAT = 1


@dataclass(frozen=True, kw_only=True)
class Trace:
    """What the iterated relaxation did.

    Attributes
    ----------
    lp_solves
        Rounds of the relaxation, each of which ends at one extreme point.
    vertices_dropped
        Vertices whose capacity row was dropped while they had fractional edges.
    relaxed_value
        The profit of the relaxed set, before pruning.
    relaxed_overload
        The largest ``load / capacity - 1`` under the relaxed set, or 0 if it fits.
    """

    lp_solves: int
    vertices_dropped: int
    relaxed_value: float
    relaxed_overload: float


@dataclass(frozen=True, kw_only=True)
class Result:
    """A feasible set of edges, and a proof of how good it is.

    Attributes
    ----------
    selected
        The ids of the chosen edges.
    value
        Their total profit.
    bound
        The best proven upper bound on the optimum.
    lp_bound
        The optimum of LP-M, never below it, if the method solved it.
    guarantee
        The proven worst-case ``bound / value`` of this method on this instance's class, if any.
    status
        ``"optimal"`` when that is proven, else ``"feasible"``.
    method
        The method that found the answer.
    rule
        The pruning rule that kept the most, if the rounding ran.
    classes
        The classes of the instance, from the tightest guarantee to the weakest.
    paper_bound
        The tightest ratio that the paper states for those classes, if it states one.
    prices
        A price for each unit of capacity, by vertex id. Vertices priced at 0 are left out.
    split
        The certificate of the knapsack-intersection bound, if it beat the prices: the ``shares`` of
        profit of every edge's endpoints, in the instance's order and in units of ``2 ** exponent``.
    proof
        What ``bound`` rests on: ``"prices"`` or ``"split"``, which `dm.check` verifies, or
        ``"search"``.
    set_aside
        The ids of the edges that are infeasible by themselves.
    trace
        What the iterated relaxation did, if it ran.
    width, states
        For the dynamic programs: the largest width of a decomposition, and the states kept.
    interrupted
        Whether Ctrl-C ended the solve.
    notes
        Anything unusual about this solve, in words.
    """

    selected: list[Any] = field(repr=False)
    value: float
    bound: float
    lp_bound: float | None
    guarantee: float | None
    status: str
    method: str
    rule: str | None = field(repr=False)
    classes: list[str] = field(repr=False)
    paper_bound: float | None = field(repr=False)
    prices: dict[Any, float] = field(repr=False)
    split: dict[str, Any] | None = field(repr=False)
    proof: str = field(repr=False)
    set_aside: list[Any] = field(repr=False)
    trace: Trace | None = field(repr=False)
    width: int | None = field(repr=False)
    states: int | None = field(repr=False)
    interrupted: bool = field(repr=False)
    notes: list[str] = field(repr=False)
    _instance: Instance = field(repr=False, compare=False)

    def to_dict(self) -> dict[str, Any]:
        """Return the content of a solution file."""
        return saved_form(self)

    def to_pandas(self) -> "pd.DataFrame":
        """Return a row for each chosen edge, with its id, endpoints, profit, demands and task."""
        return frames.frame_of(tables.edge_columns(self._instance, self._edges()))

    def loads(self) -> "pd.DataFrame":
        """Return a row for each vertex, with its capacity, its load, and the share that is used."""
        return frames.frame_of(tables.load_columns(self._instance, self._edges()))

    def to_networkx(self) -> "nx.MultiGraph[Any]":
        """Return all vertices and the chosen edges, whose keys are their ids."""
        return graphs.subgraph(self._instance, self._edges())

    def _edges(self) -> Indices:
        return self._instance._edges.find_all(self.selected, "selected")

    def _repr_html_(self) -> str:
        from dm.summary import result_as_html  # which imports this module

        return result_as_html(self)


def saved_keys(kind: Any) -> list[str]:
    """Return the fields of a result or a base that a solution file holds."""
    return [item.name for item in fields(kind) if not item.name.startswith("_")]


def saved_form(answer: Any) -> dict[str, Any]:
    """Return the fields of a result or a base, as a solution file holds them."""
    data = {key: getattr(answer, key) for key in saved_keys(answer)}
    return {"format": FORMAT, **data, "trace": answer.trace and asdict(answer.trace)}


def prices_by_id(instance: Instance, prices: Floats) -> dict[Any, float]:
    """Return the prices that are not 0, under the user's ids."""
    priced = np.flatnonzero(prices)
    return dict(zip(instance._vertices.at(priced), prices[priced].tolist(), strict=True))


def saved_split(instance: Instance, split: Split) -> dict[str, Any]:
    """Return a split of the usable edges as one of all edges."""
    problem = instance._problem
    shares = np.zeros(len(problem.edge), np.int64)
    shares[mask_of(problem.usable, problem.num_edges)[problem.edge]] = split.shares
    return {"exponent": split.exponent, "shares": shares.tolist()}


def set_aside_ids(instance: Instance) -> list[Any]:
    """Return the ids of the edges that are infeasible by themselves."""
    problem = instance._problem
    return instance._edges.at(np.flatnonzero(~mask_of(problem.usable, problem.num_edges)))
