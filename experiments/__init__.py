"""The harness: generate instances, run solvers on them, and tabulate and plot the runs.

Examples
--------
>>> runs = run([Family("planar", size=60)], ["rounding", "exact"], seeds=2)
>>> bool((runs.ratio <= runs.paper_bound).all())
True
"""

from .families.files import Files
from .families.generated import Family
from .plots.bounds import plot_bounds
from .plots.congestion import plot_congestion
from .plots.scheme import plot_scheme
from .plots.trends import plot_ratio_by_size, plot_ratio_by_tightness, plot_time_by_size
from .runner import run
from .solver import Solver
from .store import load
from .tables import summarize, summarize_bases

__all__ = [
    "Family",
    "Files",
    "Solver",
    "load",
    "plot_bounds",
    "plot_congestion",
    "plot_ratio_by_size",
    "plot_ratio_by_tightness",
    "plot_scheme",
    "plot_time_by_size",
    "run",
    "summarize",
    "summarize_bases",
]
