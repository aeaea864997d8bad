"""Results in words, for a terminal."""

from dm.checking import Verdict
from dm.result import Result

_MOST_IDS = 12


def describe_result(result: Result) -> str:
    """Return a few aligned lines on a solve."""
    gap = 1 - result.value / result.bound if result.bound else 0
    lines = {
        "status": f"{result.status} (method {result.method})",
        "value": _number(result.value),
        "bound": f"{_number(result.bound)} (gap {gap:.2%})",
        "LP bound": None if result.lp_bound is None else _number(result.lp_bound),
        "guarantee": _guarantee(result),
        "selected": _edges(result.selected),
        "set aside": _edges(result.set_aside) if result.set_aside else None,
    }
    return _aligned(lines, result.notes)


def describe_verdict(verdict: Verdict) -> str:
    """Return a few aligned lines on a check."""
    lines = {
        "check": "passed" if verdict.ok else "FAILED",
        "feasible": "yes" if verdict.feasible else "no",
        "value": _number(verdict.value),
        "bound": f"{_number(verdict.bound)} (proven by the prices)",
    }
    notes = [f"Error: {error}." for error in verdict.errors]
    notes += [f"Not verified, as it rests on a search: {claim}." for claim in verdict.unverified]
    return _aligned(lines, notes)


def _guarantee(result: Result) -> str | None:
    if result.guarantee is None or result.trace is None:
        return None
    return (
        f"LP bound / value is at most {result.guarantee:.4g} (classes: {', '.join(result.classes)})"
    )


def _number(value: float) -> str:
    return str(value) if isinstance(value, int) else f"{value:.12g}"


def _edges(ids: list[object]) -> str:
    names = [*map(str, ids[:_MOST_IDS]), *(["..."] if len(ids) > _MOST_IDS else [])]
    return f"{len(ids)} edge{'s' * (len(ids) != 1)}{': ' * bool(ids)}{', '.join(names)}"


def _aligned(lines: dict[str, str | None] | dict[str, str], notes: list[str]) -> str:
    return "\n".join([*(f"{name:<11}{text}" for name, text in lines.items() if text), *notes])
