"""The public names of `dm.experiments`."""

from .export import load
from .families.custom import Custom
from .families.files import Files
from .families.generated import Family
from .families.known import Known
from .hunt.proof import verify_gap
from .hunt.records import load_hunts
from .plots.bounds import plot_bounds
from .plots.congestion import plot_congestion
from .plots.intervals import plot_ratio_intervals
from .plots.profiles import plot_cactus, plot_profiles
from .plots.progress import plot_progress
from .plots.scheme import plot_scheme
from .plots.trends import plot_ratio_by_size, plot_ratio_by_tightness, plot_time_by_size
from .regressions import compare
from .runner import run
from .solver import Solver
from .statistics import paired_tests, ratio_intervals, summarize_solvers
from .store import Record, load_record
from .tables import summarize, summarize_bases, troubles

__all__ = [
    "Custom",
    "Family",
    "Files",
    "Known",
    "Record",
    "Solver",
    "compare",
    "load",
    "load_hunts",
    "load_record",
    "paired_tests",
    "plot_bounds",
    "plot_cactus",
    "plot_congestion",
    "plot_profiles",
    "plot_progress",
    "plot_ratio_by_size",
    "plot_ratio_by_tightness",
    "plot_ratio_intervals",
    "plot_scheme",
    "plot_time_by_size",
    "ratio_intervals",
    "run",
    "summarize",
    "summarize_bases",
    "summarize_solvers",
    "troubles",
    "verify_gap",
]
