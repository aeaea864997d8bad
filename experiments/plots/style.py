"""What all figures share: colours, captions and axes."""

import textwrap
from collections.abc import Iterable
from itertools import cycle
from typing import NamedTuple

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure


class Look(NamedTuple):
    """A solver's colour and marker. The marker tells solvers apart in grey print."""

    color: str
    marker: str


# Okabe and Ito's palette, then Tol's, which colour-blind readers can tell apart.
_BUILT_IN = {
    "rounding": Look("#0072B2", "o"),
    "greedy": Look("#E69F00", "s"),
    "exact": Look("#009E73", "^"),
    "auto": Look("#CC79A7", "D"),
    "ptas": Look("#332288", "v"),
    "treewidth": Look("#44AA99", "P"),
    "base": Look("#56B4E9", "o"),
    "base_repair": Look("#D55E00", "s"),
    "base_exact": Look("#000000", "^"),
}
BOUND_COLOR = "#B2182B"
_OTHER_COLORS = ("#999933", "#882255", "#117733", "#999999", "#88CCEE")
_OTHER_MARKERS = "vPX*<>h"


def looks(solvers: Iterable[str]) -> dict[str, Look]:
    """Return the look of each solver, the built-in ones first."""
    names = set(solvers)
    others = zip(sorted(names - set(_BUILT_IN)), cycle(_OTHER_COLORS), cycle(_OTHER_MARKERS))
    known = {name: look for name, look in _BUILT_IN.items() if name in names}
    return known | {name: Look(color, marker) for name, color, marker in others}


def literal(text: str) -> str:
    """Keep Matplotlib from reading a user's name as mathematics."""
    return text.replace("$", r"\$")


def panels(
    title: str, caption: str, rows: int, columns: int, height: float, shared: bool = True
) -> tuple[Figure, list[Axes]]:
    """Return a captioned figure and its panels, which may share a vertical axis."""
    width = max(8.0, min(12.0, 5.5 * columns))
    wrapped = textwrap.fill(caption, int(width * 14))
    figure = Figure(figsize=(width, height + 0.17 * wrapped.count("\n")), layout="constrained")
    figure.suptitle(title, fontweight="bold")
    figure.supxlabel(wrapped, fontsize=9, color="#444444", x=0.01, ha="left")
    axes = list(figure.subplots(rows, columns, sharey=shared, squeeze=False).flat)
    for panel in axes:
        panel.spines[["top", "right"]].set_visible(False)
        panel.grid(color="#E6E6E6")
        panel.set_axisbelow(True)
    return figure, axes


def legend(figure: Figure, entries: dict[str, Artist]) -> None:
    """Put one legend beside all panels."""
    if entries:
        figure.legend(entries.values(), entries.keys(), loc="outside right center", frameon=False)


def say_empty(panel: Axes, text: str) -> None:
    """Explain a panel that has nothing to draw."""
    panel.text(0.5, 0.5, text, transform=panel.transAxes, ha="center", va="center")
    panel.set(xticks=[], yticks=[])
