"""Small seeded instances that are awkward on purpose, as the content of instance files."""

import random
from decimal import Decimal

NUMBERS = {
    "ties": lambda rng: rng.randint(0, 3),
    "whole": lambda rng: rng.randint(1, 100),
    "decimal": lambda rng: rng.randint(0, 30) / 10,
    "float": lambda rng: rng.random(),
    "wide": lambda rng: 10 ** rng.uniform(-6, 12),
    "extreme": lambda rng: rng.choice([1e-6, 1, 10**12, 10**12 + 1, 10**12 - 1]),
    "near": lambda rng: 10**12 + rng.randint(-2, 2),
}
MATROIDS = ["free", "uniform", "partition"]


def sample(seed, kind=None, most_edges=9):
    """Up to 5 vertices, so that parallel edges are common."""
    rng = random.Random(seed)
    amount, worth = (rng.choice(list(NUMBERS.values())) for _ in range(2))
    kind = kind or rng.choice(MATROIDS)
    names = [f"v{number}" for number in range(rng.randint(1, 5))]
    sizes, equal = rng.choice([[1], [2], [2], [2], [1, 2], [1, 2, 3, 4]]), rng.random() < 0.2
    edges = []
    for number in range(rng.randint(0, most_edges)):
        ends, shared = rng.sample(names, min(rng.choice(sizes), len(names))), amount(rng)
        demands = {end: shared if equal else amount(rng) for end in ends}
        edges.append({"id": f"e{number}", "profit": worth(rng), "demands": demands})
    vertices = [{"id": name, "capacity": _capacity(rng, name, edges, amount)} for name in names]
    data = {"format": 1, "vertices": vertices, "edges": edges}
    if kind != "free":
        data["matroid"] = {"kind": kind, **_matroid(rng, kind, [edge["id"] for edge in edges])}
    return data


def _capacity(rng, vertex, edges, amount):
    """Often exactly what some edges need, or a hair less."""
    demands = [Decimal(str(edge["demands"][vertex])) for edge in edges if vertex in edge["demands"]]
    if not demands or rng.random() < 0.2:
        return amount(rng)
    total = sum(rng.sample(demands, rng.randint(1, (len(demands) + 1) // 2)))
    if rng.random() < 0.7:
        total = max(total, *demands)
    return max(0, total - rng.choice([0, 0, Decimal("1e-6")]))


def _matroid(rng, kind, ids):
    if kind == "uniform":
        return {"rank": rng.randint(0, len(ids))}
    home = {edge: rng.randrange(4) for edge in ids}
    groups = [[edge for edge in ids if home[edge] == number] for number in range(3)]
    return {"groups": [{"edges": group, "limit": rng.choice([0, 1, 1, 1, 2])} for group in groups]}


def build(capacities, *edges, matroid=None):
    """Spell out edges given as ``(profit, {vertex: demand})``. Their ids are e0, e1 and so on."""
    data = {
        "vertices": [{"id": key, "capacity": value} for key, value in capacities.items()],
        "edges": [
            {"id": f"e{number}", "profit": profit, "demands": demands}
            for number, (profit, demands) in enumerate(edges)
        ],
    }
    return data | ({"matroid": matroid} if matroid else {})


def batches(total, size=100):
    """Ranges of seeds, so that thousands of instances make a short list of tests."""
    return [range(start, min(start + size, total)) for start in range(0, total, size)]
