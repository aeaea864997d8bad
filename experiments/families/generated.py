"""The generated families."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

import dm
from dm import fields

from . import graphs, matroids, weights
from .case import DEFAULT_SEEDS, Case

_LAYOUTS = {"delaunay": graphs.delaunay_graph, "grid": graphs.grid_graph}
_NAMES = ("random", "planar", "bipartite", "coupled", "tree", "hypergraph")
_OWN_MATROID = {"coupled": "tasks", "tree": "graphic", "hypergraph": "partition"}
# With costs that fall as demands rise, the cheapest base presses on the capacities.
_OWN_PROFITS = {"tree": "inverse", "hypergraph": "inverse"}
# A matroid's rank, as a share of the number of average edges that the capacities would hold.
_RANK_SHARE = 0.8


@dataclass
class Family:
    """A distribution of instances.

    Parameters
    ----------
    name
        ``random``, ``planar``, ``bipartite``, ``coupled``, ``tree`` or ``hypergraph``.
    size
        The number of edges.
    tightness
        Multiplies the demand on offer at a vertex, by putting the edges on fewer vertices.
    demands
        ``uniform``, ``heavy_tailed``, ``near_half``, ``small``, ``equal``, ``conflict_free`` or
        ``unit``.
    profits
        How profit follows demand: ``weak``, ``strong``, ``uncorrelated`` or ``inverse``. The
        default is ``inverse`` for ``tree`` and ``hypergraph``, and else ``weak``.
    layout
        For ``planar``: ``delaunay`` or ``grid``.
    small_share
        For ``small`` demands: the largest share of a capacity that one demand takes.
    matroid
        ``none`` or a kind of matroid, in place of the family's own.
    arity
        For ``hypergraph``: the endpoints of each edge.
    """

    name: str = "random"
    size: int = 100
    tightness: float = 1.0
    demands: str = "uniform"
    profits: str | None = None
    layout: str = "delaunay"
    small_share: float = 0.05
    matroid: str | None = None
    arity: int = 3

    def __post_init__(self) -> None:
        fields.choice(self.name, "family", _NAMES)
        fields.choice(self.demands, "family.demands", weights.DEMANDS)
        if self.profits is not None:
            fields.choice(self.profits, "family.profits", weights.PROFITS)
        if self.matroid is not None:
            fields.choice(self.matroid, "family.matroid", matroids.MATROIDS)
        fields.choice(self.layout, "family.layout", _LAYOUTS)
        self.size = fields.count(self.size, "family.size", least=1)
        self.arity = fields.count(self.arity, "family.arity", least=1)
        if self.matroid == "graphic" and self.name == "hypergraph" and self.arity != 2:
            raise dm.InputError("family.matroid=graphic needs family.arity=2")
        self.tightness = fields.within(self.tightness, "family.tightness", 0.01, 1000)
        self.small_share = fields.within(self.small_share, "family.small_share", 0.001, 1)

    def instance(self, seed: int = 0) -> dm.Instance:
        """Return the instance of this seed. It depends on the settings and the seed alone."""
        shape, amounts, values, ties = np.random.default_rng(fields.count(seed, "seed")).spawn(4)
        settings, graph = self._settings(), self._graph(shape)
        capacities = weights.draw_capacities(self.demands, graph, amounts)
        demands, sizes = weights.draw_demands(
            self.demands, graph, capacities, self.small_share, amounts
        )
        if self.name == "tree":  # a tree has as many edges a vertex, however many are on offer
            demands = np.clip(np.rint(demands * self.tightness), 1, capacities[graph.endpoints])
        profits = weights.draw_profits(settings["profits"], sizes, values)
        matroid: dict[str, Any] | None
        if graph.task is not None and settings["matroid"] == "tasks":
            matroid = {"kind": "partition", "groups": matroids.groups(graph.task, 1)}
        else:
            rank = round(_RANK_SHARE * self.size * min(1, capacities.sum() / demands.sum()))
            matroid = matroids.draw_matroid(settings["matroid"], self.size, max(rank, 1), ties)
        profits = profits if graph.task is None else profits[graph.task]
        return dm.Instance.from_arrays(capacities, graph.endpoints, demands, profits, matroid)

    def _graph(self, rng: np.random.Generator) -> graphs.Graph:
        # Small demands need more edges at a vertex to press on it as hard as uniform ones do.
        crowding = self.tightness * (0.5 / self.small_share if self.demands == "small" else 1)
        if self.name == "tree":
            return graphs.connected_graph(self.size, rng)
        if self.name == "hypergraph":
            return graphs.random_hypergraph(self.size, self.arity, crowding, rng)
        build = {
            "random": graphs.random_graph,
            "planar": _LAYOUTS[self.layout],
            "bipartite": graphs.bipartite_graph,
            "coupled": graphs.coupled_graph,
        }
        return build[self.name](self.size, crowding, rng)

    def _settings(self) -> dict[str, Any]:
        """Return the settings that have an effect, with the family's own defaults filled in."""
        settings = asdict(self) | {
            "profits": self.profits or _OWN_PROFITS.get(self.name, "weak"),
            "matroid": self.matroid or _OWN_MATROID.get(self.name, "none"),
        }
        idle = {
            "name": True,
            "layout": self.name != "planar",
            "arity": self.name != "hypergraph",
            "small_share": self.demands != "small",
        }
        return {key: value for key, value in settings.items() if not idle.get(key)}

    def _count(self, seeds: int | None) -> int:
        return seeds or DEFAULT_SEEDS

    def _cases(self, seeds: int | None) -> Iterator[Case]:
        settings, usual = self._settings(), Family(self.name)._settings()
        unusual = [
            f"{key}={value}"
            for key, value in settings.items()
            if key == "size" or value != usual.get(key)
        ]
        for seed in range(self._count(seeds)):
            name = " ".join([self.name, *unusual, f"seed={seed}"])
            yield Case(self.name, name, self.instance(seed), seed, settings)
