"""`check`: verify a solution and its bound in exact arithmetic, with no LP solver."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from dm import fields, tolerances
from dm.arrays import Floats, Indices
from dm.certificate import attainable, price_bound
from dm.decimals import FLOAT_DIGITS, as_ratio, as_typed, nearest, round_up
from dm.errors import InputError
from dm.instance import Instance, require_instance
from dm.result import FORMAT, Result


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """What `check` found. It is true exactly when ``ok`` is.

    Attributes
    ----------
    feasible
        Whether the edges fit every capacity and are independent.
    value
        Their total profit.
    bound
        The upper bound on the optimum that the solution's prices prove.
    errors
        Each broken constraint and each false claim, in words.
    unverified
        Each claim that rests on a search, which prices can neither confirm nor refute.
    """

    feasible: bool
    value: float
    bound: float
    errors: list[str]
    unverified: list[str]

    @property
    def ok(self) -> bool:
        """Whether there are no errors."""
        return not self.errors

    def __bool__(self) -> bool:
        return self.ok


def check(instance: Instance, solution: Result | Mapping[str, Any] | Iterable[Any]) -> Verdict:
    """Verify a `Result`, the content of a solution file, or a list of edge ids.

    A solution that cannot be understood, or that names an unknown edge, raises `InputError`.
    """
    require_instance(instance)
    if isinstance(solution, Result):
        solution = solution.to_dict()
    claims = solution if isinstance(solution, Mapping) else {"selected": solution}
    fields.version(claims, FORMAT)
    edges = instance._edges.find_all(claims.get("selected"), "selected")
    errors = infeasibilities(instance, edges)
    feasible = not errors

    problem = instance._problem.minor(instance._problem.usable)
    value = instance._problem.value(edges)
    proven = price_bound(problem, _prices(instance, claims.get("prices") or {}))
    bound = attainable(problem, proven)
    stated = {key: _number(claims, key) for key in ("value", "bound", "lp_bound", "guarantee")}
    if stated["value"] is not None and not _same(stated["value"], value):
        errors.append(f"the value is {nearest(value)}, not {claims['value']}")
    if stated["lp_bound"] is not None and stated["lp_bound"] < proven:
        errors.append(f"the prices prove {round_up(proven)}, not the LP bound {claims['lp_bound']}")

    upper = {f"the bound {claims.get('bound')}": stated["bound"]}
    if claims.get("status") == "optimal":
        upper["that the solution is optimal"] = value
    if stated["guarantee"] is not None:
        upper[f"the guarantee {claims['guarantee']}"] = (
            value * stated["guarantee"] / (1 - Fraction(tolerances.GUARANTEE))
        )
    unverified: list[str] = []
    for claim, limit in upper.items():
        if limit is None or limit >= bound or (bound == value and _same(limit, value)):
            continue
        if feasible and limit < value and not _same(limit, value):
            errors.append(f"the solution's own value refutes {claim}")
        else:
            doubts = unverified if claims.get("proof") == "search" else errors
            doubts.append(f"the prices prove the bound {round_up(bound)}, not {claim}")
    return Verdict(
        feasible=feasible,
        value=nearest(value),
        bound=round_up(bound),
        errors=errors,
        unverified=unverified,
    )


def infeasibilities(instance: Instance, edges: Indices) -> list[str]:
    """Describe each constraint that ``edges`` break."""
    problem = instance._problem
    load, scale = problem.load(edges), problem.demand_scale
    faults = [
        f"{instance._vertices.name(vertex)} has load {as_typed(int(load[vertex]), scale)}, "
        f"above its capacity {as_typed(int(problem.capacity[vertex]), scale)}"
        for vertex in np.flatnonzero(load > problem.capacity).tolist()
    ]
    for edge in np.setdiff1d(edges, problem.matroid.greedy(edges))[:1]:
        faults.append(f"{instance._edges.name(edge)} makes the set dependent in the matroid")
    return faults


def _same(stated: Fraction, exact: Fraction) -> bool:
    """Is ``stated`` the number ``exact``, or the float that a result gives for it?"""
    return stated in (exact, Fraction(str(nearest(exact))))


def _number(claims: Mapping[Any, Any], key: Any, name: str | None = None) -> Fraction | None:
    try:
        return None if claims.get(key) is None else Fraction(*as_ratio(claims[key], FLOAT_DIGITS))
    except InputError as error:
        raise InputError(f"{name or key} {error}") from None


def _prices(instance: Instance, stated: Any) -> Floats:
    prices = np.zeros(len(instance.vertex_ids))
    for key in fields.mapping(stated, "prices"):
        vertex = instance._vertices.find(key, "prices")
        name = f"the price of {instance._vertices.name(vertex)}"
        price = _number(stated, key, name)
        if price is None or not 0 <= price < math.ldexp(1, 1000):
            raise InputError(f"{name} is negative, missing or out of range ({stated[key]})")
        prices[vertex] = price
    return prices
