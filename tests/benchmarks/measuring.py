"""What the `measure_*.py` scripts share. Each prints the tables of a section of the docs."""

import multiprocessing
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor

import published


def timed(function, *arguments, **options):
    """Return the function's answer and its seconds."""
    started = time.perf_counter()
    answer = function(*arguments, **options)
    return answer, time.perf_counter() - started


def alone(function, *arguments):
    """Run a function in a fresh process. Return its answer and the process's peak megabytes."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_with_peak, function, *arguments).result()


def _with_peak(function, *arguments):
    answer = function(*arguments)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return answer, round(peak / (1e6 if sys.platform == "darwin" else 1e3))


def heading(*names):
    print()
    row(*names)
    print("|" + "---|" * len(names))


def row(*cells):
    texts = (f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in cells)
    print(f"| {' | '.join(texts)} |", flush=True)


def data_folder():
    return published.FOLDER or sys.exit("Set DM_DATA to the folder of the public files.")
