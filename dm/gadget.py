"""The paper's reduction from satisfiability, and the way back to a truth assignment."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

from dm.errors import InputError
from dm.feasibility import overloads
from dm.instance import Instance, require_instance


def gadget(variables: int, clauses: list[list[int]]) -> Instance:
    """Return an instance whose optimum is D * ``variables`` + the most satisfiable clauses.

    D is the most times that a variable occurs. The edge ``x3=true`` fills the vertex ``t3``, and so
    shuts out the clauses that hold the literal -3. The edge ``c5:3`` satisfies clause 5 through
    ``f3``.
    """
    distinct = [list(dict.fromkeys(clause)) for clause in clauses]
    counts = Counter(abs(literal) for clause in distinct for literal in clause)
    weight = max(counts.values(), default=1)
    capacities = {f"{kind}{x}": weight for x in range(1, variables + 1) for kind in "xtf"}
    edges: list[dict[str, Any]] = [
        {
            "id": f"x{x}={truth}",
            "profit": weight,
            "demands": {f"x{x}": weight, f"{truth[0]}{x}": weight},
        }
        for x in range(1, variables + 1)
        for truth in ("true", "false")
    ]
    for number, clause in enumerate(distinct, start=1):
        capacities[f"c{number}"] = 1
        for literal in clause:
            ends = f"c{number}", f"f{literal}" if literal > 0 else f"t{-literal}"
            edges.append(
                {"id": f"c{number}:{literal}", "profit": 1, "demands": dict.fromkeys(ends, 1)}
            )
    return Instance(capacities, edges)


def truth_assignment(instance: Instance, selected: Iterable[Any]) -> dict[int, bool]:
    """Return the value of each variable, given feasible edges of an instance read from ``cnf``.

    It satisfies at least ``value - D * variables`` clauses, so an optimum gives a best assignment.
    """
    require_instance(instance)
    edges = instance._edges.find_all(selected, "selected")
    for fault in overloads(instance, edges):
        raise InputError(f"the selected edges are not feasible: {fault}")
    ids, problem = set(instance.edge_ids), instance._problem
    variables = sum(str(name).endswith("=true") for name in ids)
    if (ids and not variables) or any(f"x{x}=false" not in ids for x in range(1, variables + 1)):
        raise InputError("this instance was not read from a cnf file")
    # A variable's own edge fills one side, and the clauses that it satisfies load the other.
    taken = set(instance._edges.at(edges))
    load = dict(zip(instance.vertex_ids, problem.load(edges).tolist(), strict=True))
    return {
        x: f"x{x}=true" in taken or (f"x{x}=false" not in taken and load[f"f{x}"] >= load[f"t{x}"])
        for x in range(1, variables + 1)
    }
