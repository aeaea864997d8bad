"""Results in words, for a terminal or a notebook."""

from html import escape

import numpy as np

from dm.arrays import descending
from dm.bases.result import Base
from dm.claims import Verdict
from dm.decimals import as_typed
from dm.result import Result

_MOST_IDS, _FULLEST = 12, 3
_REASONS = {
    "general": "each edge has at most two endpoints",
    "simple": "the graph has no parallel edges",
    "bipartite": "the graph is bipartite",
    "consistent-order": "one order of the edges sorts the demands at every vertex",
    "conflict-free": "any two edges fit together",
    "small": "every demand is small beside its capacity",
    "hypergraph": "each edge has at most {k} endpoints",
}
_NO_BASE = {
    "rank": "every base needs an edge that does not fit by itself",
    "prices": "at the vertex prices, every base needs more than the capacities are worth",
    "search": "the search ruled out every base",
}


def describe_result(result: Result) -> str:
    """Return a few aligned lines on a solve."""
    return _aligned(_result_lines(result), result.notes)


def result_as_html(result: Result) -> str:
    """Return the same as a table."""
    lines = [*_result_lines(result).items(), *(("note", note) for note in result.notes)]
    left = 'style="text-align:left"'
    rows = (
        f"<tr><th {left}>{name}</th><td {left}>{escape(text)}</td></tr>"
        for name, text in lines
        if text
    )
    return f'<table class="tex2jax_ignore mathjax_ignore">{"".join(rows)}</table>'


def _result_lines(result: Result) -> dict[str, str | None]:
    aside = f"{_edges(result.set_aside)} (infeasible even alone)"
    return {
        "status": f"{result.status} (method {result.method})",
        "value": _number(result.value),
        "bound": f"{_number(result.bound)} (gap {_gap(result.value, result.bound)})",
        "LP bound": None if result.lp_bound is None else _number(result.lp_bound),
        "guarantee": _guarantee(result),
        "width": None if result.width is None else f"{result.width} ({result.states} states)",
        "selected": _edges(result.selected),
        "set aside": aside if result.set_aside else None,
        "fullest": _fullest(result),
    }


def _fullest(result: Result) -> str:
    instance = result._instance
    problem = instance._problem
    load, scale = problem.load(result._edges()), problem.demand_scale
    order = descending(load.astype(float) / np.maximum(problem.capacity.astype(float), 1))
    return ", ".join(
        f"{_name(instance.vertex_ids[v])} ({as_typed(int(load[v]), scale)} "
        f"of {as_typed(int(problem.capacity[v]), scale)})"
        for v in order[:_FULLEST].tolist()
        if load[v]
    )


def _name(identifier: object) -> str:
    text = str(identifier)
    return text if text.isprintable() else ascii(text)


def describe_progress(value: float, bound: float) -> str:
    """Return one line on a solve that is still running."""
    return (
        f"value {_number(value)}  bound {_number(bound)}  gap {_gap(value, bound)}  Ctrl-C ends it"
    )


def describe_assignment(assignment: dict[int, bool]) -> str:
    """Return the true literals of an assignment, as one more line on a solve."""
    literals = " ".join(str(x if truth else -x) for x, truth in assignment.items())
    return _aligned({"literals": literals}, [])


def describe_base(base: Base) -> str:
    """Return a few aligned lines on a base, and on the repaired one if any."""
    lines: dict[str, str | None] = {"status": f"{base.status} (method {base.method})"}
    if base.status == "infeasible":
        lines["proof"] = _NO_BASE[base.proof]
    if base.cost is not None:
        lines["cost"] = _number(base.cost)
        lines["congestion"] = f"{base.congestion:.6g} (guaranteed at most {base.guarantee:g})"
        lines["selected"] = _edges(base.selected)
    if base.bound is not None:
        lines["bound"] = f"{_number(base.bound)} (no base that fits costs less)"
    if base.lp_bound is not None:
        lines["LP bound"] = _number(base.lp_bound)
    if base.repaired and base.repaired.cost is not None:
        cost, status = _number(base.repaired.cost), base.repaired.status
        lines["repaired"] = f"cost {cost}, {status}; {_edges(base.repaired.selected)}"
    if base.set_aside:
        lines["set aside"] = _edges(base.set_aside)
    return _aligned(lines, base.notes)


def describe_verdict(verdict: Verdict) -> str:
    """Return a few aligned lines on a check."""
    lines = {
        "check": _headline(verdict),
        "feasible": "yes" if verdict.feasible else "no",
        "value": _number(verdict.value),
        "bound": f"{_number(verdict.bound)} (proven by the certificates)",
    }
    notes = [f"Error: {error}." for error in verdict.errors]
    notes += [f"Not verified, as it rests on a search: {claim}." for claim in verdict.unverified]
    return _aligned(lines, notes)


def _headline(verdict: Verdict) -> str:
    if verdict.ok and verdict.unverified:
        return f"passed, with {len(verdict.unverified)} claim(s) not verified"
    return "passed" if verdict.ok else "FAILED"


def _guarantee(result: Result) -> str | None:
    if result.guarantee is None or result.method in ("exact", "treewidth") or not result.bound:
        return None
    if result.trace is None:
        return f"optimum / value is at most {result.guarantee:.4g}"
    reason = _REASONS[result.classes[0]].format(k=result._instance._problem.arity)
    return f"LP bound / value is at most {result.guarantee:.4g}, since {reason}"


def _gap(value: float, bound: float) -> str:
    gap = 1 - value / bound if bound else 0
    return "under 0.01%" if 0 < gap < 1e-4 else f"{gap:.2%}"


def _number(value: float) -> str:
    return str(value) if isinstance(value, int) else f"{value:.12g}"


def _edges(ids: list[object]) -> str:
    names = [*map(_name, ids[:_MOST_IDS]), *(["..."] if len(ids) > _MOST_IDS else [])]
    return f"{len(ids)} edge{'s' * (len(ids) != 1)}{': ' * bool(ids)}{', '.join(names)}"


def _aligned(lines: dict[str, str | None] | dict[str, str], notes: list[str]) -> str:
    return "\n".join([*(f"{name:<11}{text}" for name, text in lines.items() if text), *notes])
