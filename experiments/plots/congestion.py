"""Min-cost bases: cost against congestion, with the corner that the paper proves."""

import pandas as pd
from matplotlib.artist import Artist
from matplotlib.figure import Figure

from .style import BOUND_COLOR, legend, literal, panels, present, say_empty, styled

_CAPTION = (
    "A point is a base. LP is the optimum of the linear relaxation, and no base that fits costs "
    "less. Congestion is the largest load over capacity, so a base fits left of the grey line. The "
    "solver 'base' stays below and left of the corner (1, 1 + k), where k is the most endpoints of "
    "an edge (Ahmadian and Friggstad, ICALP 2017). Repair and exact search pay more to fit."
)


def plot_congestion(runs: pd.DataFrame) -> Figure:
    """Draw each base's cost over the LP against its congestion, in a panel for each k."""
    runs, looks = styled(runs)
    runs = runs[runs["problem"] == "base"]
    shown = runs.dropna(subset=["cost_ratio", "congestion"])
    caption = _CAPTION
    if len(shown) < len(runs):
        caption += f" {len(runs) - len(shown)} of {len(runs)} runs have no base to draw."
    corners = sorted(set(1 + shown["arity"]))
    title = "Cost against congestion of min-cost bases"
    figure, axes = panels(title, caption, 1, max(len(corners), 1), 4.8)
    if shown.empty:
        say_empty(axes[0], "No run has a base.")
        return figure

    entries: dict[str, Artist] = {}
    lowest = shown["cost_ratio"].min() - 0.02
    for panel, corner in zip(axes, corners, strict=True):
        part = shown[1 + shown["arity"] == corner]
        for solver, look in present(looks, shown).items():
            points = part[part["solver"] == solver]
            entries[literal(solver)] = panel.scatter(
                points["congestion"],
                points["cost_ratio"],
                s=22,
                alpha=0.7,
                lw=0,
                color=look.color,
                marker=look.marker,
            )
        leftmost = min(part["congestion"].min(), 1) - 0.1
        entries["capacity"] = panel.axvline(1, color="#888888", lw=1, zorder=0.9)
        (entries["the paper's bound"],) = panel.plot(
            [leftmost, corner, corner], [1, 1, lowest], color=BOUND_COLOR, lw=2, zorder=0.9
        )
        panel.annotate(
            f"cost 1, congestion {corner:g}",
            (corner, 1),
            (0, 5),
            textcoords="offset points",
            ha="right",
            color=BOUND_COLOR,
        )
        families = literal(", ".join(sorted(set(part["family"]))))
        panel.set(title=f"k = {corner - 1:g}: {families}", xlabel="congestion = load / capacity")
        panel.set_xlim(leftmost, corner + 0.15)
    axes[0].set(ylabel="cost / LP", ylim=(lowest, max(shown["cost_ratio"].max(), 1) + 0.03))
    legend(figure, entries)
    return figure
