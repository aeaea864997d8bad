"""The generated families."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from dataclasses import fields as dataclass_fields

import numpy as np

import dm
from dm import fields

from . import graphs, weights
from .case import Case

_LAYOUTS = {"delaunay": graphs.delaunay_graph, "grid": graphs.grid_graph}
_GRAPHS = {
    "random": graphs.random_graph,
    "planar": graphs.delaunay_graph,
    "bipartite": graphs.bipartite_graph,
    "coupled": graphs.coupled_graph,
}
_DEFAULT_SEEDS = 5


@dataclass
class Family:
    """A distribution of instances.

    Parameters
    ----------
    name
        ``random``, ``planar``, ``bipartite`` or ``coupled``.
    size
        The number of edges.
    tightness
        Multiplies the demand on offer at a vertex, by putting the edges on fewer vertices.
    demands
        ``uniform``, ``heavy_tailed``, ``near_half``, ``small``, ``equal`` or ``conflict_free``.
    profits
        How profit follows demand: ``weak``, ``strong`` or ``uncorrelated``.
    layout
        For ``planar``: ``delaunay`` or ``grid``.
    small_share
        For ``small`` demands: the largest share of a capacity that one demand takes.
    """

    name: str = "random"
    size: int = 100
    tightness: float = 1.0
    demands: str = "uniform"
    profits: str = "weak"
    layout: str = "delaunay"
    small_share: float = 0.05

    def __post_init__(self) -> None:
        fields.choice(self.name, "family", _GRAPHS)
        fields.choice(self.demands, "family.demands", weights.DEMANDS)
        fields.choice(self.profits, "family.profits", weights.PROFITS)
        fields.choice(self.layout, "family.layout", _LAYOUTS)
        self.size = fields.count(self.size, "family.size")
        self.tightness = fields.within(self.tightness, "family.tightness", 0.01, 1000)
        self.small_share = fields.within(self.small_share, "family.small_share", 0.001, 1)

    def instance(self, seed: int = 0) -> dm.Instance:
        """Return the instance of this seed. It depends on the settings and the seed alone."""
        shape, amounts, values = np.random.default_rng(fields.count(seed, "seed")).spawn(3)
        # Small demands need more edges at a vertex to press on it as hard as uniform ones do.
        crowding = self.tightness * (0.5 / self.small_share if self.demands == "small" else 1)
        build = _LAYOUTS[self.layout] if self.name == "planar" else _GRAPHS[self.name]
        graph = build(self.size, crowding, shape)
        capacities = weights.draw_capacities(graph, amounts)
        demands, sizes = weights.draw_demands(
            self.demands, graph, capacities, self.small_share, amounts
        )
        profits, matroid = weights.draw_profits(self.profits, sizes, values), None
        if graph.task is not None:
            profits = profits[graph.task]
            tasks = np.split(np.arange(self.size), np.flatnonzero(np.diff(graph.task)) + 1)
            groups = [{"edges": edges.tolist(), "limit": 1} for edges in tasks]
            matroid = {"kind": "partition", "groups": groups}
        return dm.Instance.from_arrays(capacities, graph.endpoints, demands, profits, matroid)

    def _cases(self, seeds: int | None) -> Iterator[Case]:
        settings = {key: value for key, value in asdict(self).items() if key != "name"}
        if self.name != "planar":
            del settings["layout"]
        if self.demands != "small":
            del settings["small_share"]
        defaults = {item.name: item.default for item in dataclass_fields(self)}
        unusual = [
            f"{key}={value}"
            for key, value in settings.items()
            if key == "size" or value != defaults[key]
        ]
        for seed in range(_DEFAULT_SEEDS if seeds is None else seeds):
            name = " ".join([self.name, *unusual, f"seed={seed}"])
            yield Case(self.name, name, self.instance(seed), seed, settings)
