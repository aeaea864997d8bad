"""The harness: generate instances, run solvers on them, and tabulate and plot the runs.

Examples
--------
>>> from dm.experiments import Family, run
>>> runs = run([Family("planar", size=60)], ["rounding", "exact"], seeds=2)
>>> bool((runs.ratio <= runs.paper_bound).all())
True
"""

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .api import *  # noqa: F403


def __getattr__(name: str) -> Any:
    """Load the names of `api` on first use, so that a worker starts without pandas and plots."""
    if name.startswith("_") and name != "__all__":
        raise AttributeError(name)
    if find_spec(f"{__name__}.{name}") is not None:
        return import_module(f"{__name__}.{name}")
    return getattr(import_module(f"{__name__}.api"), name)


def __dir__() -> list[str]:
    return list(__getattr__("__all__"))
