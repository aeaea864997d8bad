"""The integer program in the MPS and LP formats, for other solvers.

The variable ``x<i>`` is the i-th edge, ``v<i>`` the i-th vertex's row, and ``g<i>`` a row of the
matroid, all counted from 0. Comments give the ids.
"""

import json
from typing import NamedTuple

import numpy as np

from dm.arrays import ascending, starts
from dm.decimals import Number, all_as_typed
from dm.errors import InputError
from dm.ids import as_key
from dm.instance import Instance
from dm.problem import Problem

_TERMS_A_LINE, _MOST_COMMENT = 4, 200


def linear_rows(problem: Problem) -> Problem:
    """Return the problem with a vertex for each row of its matroid."""
    if problem.matroid.groups() is None:
        raise InputError(
            "this matroid has too many rank rows to list; "
            "only uniform, partition and laminar ones can be written out"
        )
    return problem.flattened()


class _Model(NamedTuple):
    flat: Problem
    rows: list[str]
    limit: list[Number]
    entry: list[Number]
    profit: list[Number]


def _model(instance: Instance) -> _Model:
    problem = instance._problem
    flat, vertices, scale = linear_rows(problem), problem.num_vertices, problem.demand_scale
    rows = [
        f"v{row}" if row < vertices else f"g{row - vertices}" for row in range(flat.num_vertices)
    ]
    limit = all_as_typed(problem.capacity, scale) + flat.capacity[vertices:].tolist()
    demands = iter(all_as_typed(problem.demand, scale))
    entry = [next(demands) if row < vertices else 1 for row in flat.vertex.tolist()]
    return _Model(flat, rows, limit, entry, all_as_typed(problem.profit, problem.profit_scale))


def _comments(instance: Instance, mark: str) -> list[str]:
    return [
        f"{mark} {letter}{number} is {json.dumps(as_key(name))[:_MOST_COMMENT]}"
        for letter, ids in (("x", instance.edge_ids), ("v", instance.vertex_ids))
        for number, name in enumerate(ids)
    ]


def render_mps(instance: Instance) -> list[str]:
    """Return free MPS."""
    flat, rows, limit, entry, profit = _model(instance)
    lines = [*_comments(instance, "*"), "NAME demand-matching", "OBJSENSE", "    MAX", "ROWS"]
    lines += [" N  profit", *(f" L  {row}" for row in rows), "COLUMNS"]
    lines.append("    MARKER  'MARKER'  'INTORG'")
    start, row = flat.start.tolist(), flat.vertex.tolist()
    for edge, amount in enumerate(profit):
        lines.append(f"    x{edge}  profit  {amount}")
        ends = range(start[edge], start[edge + 1])
        lines += [f"    x{edge}  {rows[row[end]]}  {entry[end]}" for end in ends]
    lines += ["    MARKER  'MARKER'  'INTEND'", "RHS"]
    lines += [f"    RHS  {row}  {amount}" for row, amount in zip(rows, limit, strict=True)]
    lines += ["BOUNDS", *(f" BV BOUND  x{edge}" for edge in range(len(profit))), "ENDATA", ""]
    return ["\n".join(lines)]


def render_lp(instance: Instance) -> list[str]:
    """Return CPLEX's LP format."""
    flat, rows, limit, entry, profit = _model(instance)
    order, start = ascending(flat.vertex), starts(flat.vertex, len(rows)).tolist()
    terms = [
        f"{entry[end]} x{e}"
        for end, e in zip(order.tolist(), flat.edge[order].tolist(), strict=True)
    ]
    objective = _sum([f"{amount} x{edge}" for edge, amount in enumerate(profit)])
    lines = [*_comments(instance, "\\"), "Maximize", f" profit: {objective}", "Subject To"]
    for row in np.flatnonzero(np.diff(start)).tolist():
        lines.append(f" {rows[row]}: {_sum(terms[start[row] : start[row + 1]])} <= {limit[row]}")
    lines += ["Binaries", *(f" x{edge}" for edge in range(len(profit))), "End", ""]
    return ["\n".join(lines)]


def _sum(terms: list[str]) -> str:
    lines = (terms[at : at + _TERMS_A_LINE] for at in range(0, len(terms), _TERMS_A_LINE))
    return "\n  + ".join(map(" + ".join, lines))
