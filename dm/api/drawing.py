"""`draw`: a picture of an instance, with the chosen edges and the loads of its vertices."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import chain
from typing import TYPE_CHECKING, Any

import numpy as np

from dm.api.base import Base
from dm.api.instance import Instance, parts_of
from dm.api.result import Result
from dm.api.wording import rounded_text
from dm.model.parts import Parts
from dm.model.problem import Problem
from dm.support.arrays import Floats, Indices, Mask, descending, mask_of
from dm.support.decimals import Number, all_as_typed, as_typed

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure, SubFigure

_MOST_VERTICES, _MOST_EDGES, _MOST_BARS = 150, 1500, 25
# Up to so many vertices get their names in the graph, and so many edges their numbers.
_NAMED, _NUMBERED = 40, 16
# A number wants this distance from other edges and numbers, in a layout that is 2 wide.
_LABEL_ROOM = 0.11
# Longer bars would overflow the axis.
_MOST_SHARE = 1e100
_CHOSEN, _OTHER, _OVER = "#0072B2", "#B0B0B0", "#D55E00"
_CENTRED: dict[str, Any] = {"ha": "center", "va": "center", "fontsize": 8, "parse_math": False}


def draw(
    instance: Instance,
    solution: Result | Base | Mapping[str, Any] | Iterable[Any] = (),
    *,
    figure: "Figure | SubFigure | None" = None,
) -> "Figure":
    """Return a Matplotlib figure of the graph and of the fullest vertices' loads.

    ``solution`` is anything that `dm.check` takes. Of a large graph, it shows the part around the
    fullest vertex. ``figure`` is an empty figure or subfigure to draw in, in place of a new one.
    """
    from matplotlib.figure import Figure
    from matplotlib.lines import Line2D

    parts = parts_of(instance)
    if isinstance(solution, Result | Base):
        solution = solution.selected
    ids = solution.get("selected") if isinstance(solution, Mapping) else solution
    problem, edges = parts.problem, parts.edges.find_all(ids, "selected")
    share = np.minimum(problem.shares(edges), _MOST_SHARE)
    figure = figure or Figure(figsize=(11, 6), layout="constrained")
    left, right = figure.subplots(1, 2, width_ratios=[2, 1])
    value = as_typed(int(problem.profit[edges].sum()), problem.profit_scale)
    barred = problem.forbidden[edges].sum()
    worth = f"{barred:,} of them forbidden" if barred else f"worth {rounded_text(value, 12, ',')}"
    title = f"{len(edges):,} of {problem.num_edges:,} edges chosen, {worth}"
    figure.suptitle(title, fontweight="bold")
    _draw_graph(left, parts, mask_of(edges, problem.num_edges), share)
    _draw_loads(right, parts, edges, share)
    keys = [Line2D([], [], color=_CHOSEN, lw=2.5), Line2D([], [], color=_OTHER, ls="dashed")]
    figure.legend(keys, ["chosen", "not chosen"], loc="outside lower left", ncols=2, frameon=False)
    whole = figure.figure
    assert isinstance(whole, Figure)
    return whole


def _draw_graph(panel: "Axes", parts: Parts, chosen: Mask, share: Floats) -> None:
    from matplotlib.collections import LineCollection

    problem = parts.problem
    vertices, edges = _part(problem, chosen, share)
    ends = {
        e: problem.vertex[problem.start[e] : problem.start[e + 1]].tolist() for e in edges.tolist()
    }
    place = _layout(vertices.tolist(), ends.values())
    numbered = len(edges) <= _NUMBERED
    curves = _curves(ends, place)
    spots = _label_spots(curves) if numbered else {}
    for edge, arms in curves.items():
        taken = bool(chosen[edge])
        color, width = (_CHOSEN, 2.5) if taken else (_OTHER, 1.2)
        lines = LineCollection(
            arms, colors=color, lw=width if numbered else width / 2, zorder=1 + taken
        )
        lines.set_linestyle("solid" if taken else "dashed")
        panel.add_collection(lines)
        if numbered:
            (profit,) = problem.typed_profits(slice(edge, edge + 1))
            text = "forbidden" if problem.forbidden[edge] else _short(profit)
            _label(panel, spots[edge][0], text, color, True)
            demands = problem.typed_demands(slice(problem.start[edge], problem.start[edge + 1]))
            for demand, point in zip(demands, spots[edge][1:], strict=True):
                _label(panel, point, _short(demand), "none")
    points = np.reshape([place[v] for v in vertices.tolist()], (-1, 2))
    named = len(vertices) <= _NAMED
    shades = {"c": share[vertices], "cmap": "Blues", "vmin": 0, "vmax": 2, "edgecolors": "#333333"}
    panel.scatter(points[:, 0], points[:, 1], 650 if named else 45, zorder=3, **shades)  # type: ignore[arg-type]
    for vertex in vertices.tolist() if named else []:
        panel.text(
            place[vertex][0],
            place[vertex][1],
            _text(parts.vertices.values[vertex]),
            **_CENTRED,
            zorder=5,
        )
    notes = ["A fuller vertex is darker."]
    if numbered:
        notes.append("A boxed number is a profit, and a plain one the demand at the nearer vertex.")
    if len(vertices) < problem.num_vertices or len(edges) < problem.num_edges:
        notes.append(
            f"Shown: {len(vertices)} vertices around the fullest, and {len(edges):,} edges."
        )
    panel.set_title("\n".join(notes), fontsize=9, color="#444444")
    panel.margins(0.08)
    panel.set_axis_off()


def _part(problem: Problem, chosen: Mask, share: Floats) -> tuple[Indices, Indices]:
    """Return the vertices and edges to draw: all, or those near the fullest vertex."""
    inside = np.ones(problem.num_vertices, np.bool_)
    if problem.num_vertices > _MOST_VERTICES:
        inside[:] = False
        while (room := _MOST_VERTICES // 2 - inside.sum()) > 0:
            followed = mask_of(problem.edge[inside[problem.vertex]], problem.num_edges)
            followed &= chosen | ~chosen.any()
            near = np.unique(problem.vertex[followed[problem.edge] & ~inside[problem.vertex]])
            inside[near[:room] if len(near) else np.where(inside, -1, share).argmax()] = True
    edges = np.flatnonzero(~mask_of(problem.edge[~inside[problem.vertex]], problem.num_edges))
    return np.flatnonzero(inside), np.sort(edges[descending(chosen[edges] * 1)][:_MOST_EDGES])


def _layout(vertices: list[int], ends: Iterable[list[int]]) -> dict[int, Any]:
    import networkx as nx

    graph: nx.Graph[int] = nx.empty_graph(vertices)
    graph.add_edges_from((own[0], other) for own in ends for other in own[1:])
    if len(vertices) > 8 and nx.is_connected(graph):
        return dict(nx.kamada_kawai_layout(graph))
    return dict(nx.spring_layout(graph, seed=0) if len(vertices) > 8 else nx.circular_layout(graph))


def _curves(ends: dict[int, list[int]], place: dict[int, Any]) -> dict[int, list[Floats]]:
    """Return an arm from each edge's middle to each of its endpoints. Parallel edges fan out."""
    bundles = defaultdict(list)
    for edge, own in ends.items():
        bundles[tuple(sorted(own))].append(edge)
    step = np.linspace(0, 1, 11)[:, None]
    curves = {}
    for members, edges in bundles.items():
        centre = np.mean([place[v] for v in members], axis=0)
        along = place[members[-1]] - place[members[0]]
        for number, edge in enumerate(edges):
            if len(members) == 1:
                angle = math.atan2(centre[1], centre[0]) + 2 * math.pi * number / len(edges)
                offset = np.array([math.cos(angle), math.sin(angle)]) / max(len(place), 4) ** 0.6
            else:
                bend = (number - (len(edges) - 1) / 2) * min(0.13, 0.6 / len(edges))
                offset = bend * np.array([-along[1], along[0]])
            curves[edge] = [
                centre + step * (place[v] - centre) + (1 - step**2) * offset for v in ends[edge]
            ]
    return curves


def _label_spots(curves: dict[int, list[Floats]]) -> dict[int, list[Floats]]:
    """Return the places of each edge's profit and demands, moved off other edges and labels."""
    spots: dict[int, list[Floats]] = {}
    for edge, arms in curves.items():
        usual = 5 if len(arms) > 1 else 7  # a lone arm is short
        choices = [np.array([arm[step] for step in range(3) for arm in arms])]
        choices += [arm[[usual, usual + 1, usual - 1]] for arm in arms]
        others = [point for other in curves if other != edge for point in np.vstack(curves[other])]
        spots[edge] = []
        for points in choices:
            taken = np.reshape([*others, *chain(*spots.values())], (-1, 1, 2))
            room = np.linalg.norm(taken - points, axis=2).min(axis=0, initial=_LABEL_ROOM)
            spots[edge].append(points[room.argmax()])
    return spots


def _label(panel: "Axes", point: Any, text: str, frame: str, bold: bool = False) -> None:
    box = {"boxstyle": "round,pad=0.2", "fc": "white", "ec": frame}
    panel.text(
        point[0],
        point[1],
        text,
        **_CENTRED,
        bbox=box,
        fontweight="bold" if bold else None,
        zorder=4,
    )


def _draw_loads(panel: "Axes", parts: Parts, edges: Indices, share: Floats) -> None:
    from matplotlib.ticker import PercentFormatter

    problem = parts.problem
    fullest, load, scale = descending(share)[:_MOST_BARS], problem.load(edges), problem.demand_scale
    colors = np.where(load[fullest] > problem.capacity[fullest], _OVER, _CHOSEN).tolist()
    panel.barh(range(len(fullest)), share[fullest], color=colors, height=0.6)
    pairs = zip(all_as_typed(load[fullest], scale), problem.typed_capacities(fullest), strict=True)
    for row, (amount, capacity) in enumerate(pairs):
        text, end = f"{_short(amount)} of {_short(capacity)}", max(share[fullest[row]], 1)
        panel.annotate(
            text, (end, row), (4, 0), textcoords="offset points", va="center", fontsize=8
        )
    names = [_text(name) for name in parts.vertices.at(fullest)]
    panel.set_yticks(range(len(fullest)), names, fontsize=8, parse_math=False)
    panel.axvline(1, color="#333333", lw=1)
    panel.xaxis.set_major_formatter(PercentFormatter(1))
    panel.locator_params(axis="x", nbins=4)
    panel.set(xlim=(0, 1.45 * share.max(initial=1)), ylim=(max(len(fullest), 6) - 0.5, -0.7))
    panel.set(
        xlabel="load / capacity",
        title="The fullest vertices" if len(share) > _MOST_BARS else "Loads",
    )
    panel.spines[["top", "right"]].set_visible(False)


def _short(number: Number) -> str:
    return {"inf": "∞", "nan": ""}.get(text := rounded_text(number, 10), text)


def _text(identifier: object) -> str:
    text = str(identifier)
    return text if len(text) <= 20 else f"{text[:10]}…{text[-9:]}"
