"""Each lower bound has an instance that nears it, and the upper bounds are the proven ones."""

import math
from fractions import Fraction
from random import Random

import pytest

import dm
from dm import experiments as ex
from dm.experiments.analysis.known_bounds import known_bounds, with_known_bounds
from made_up_runs import made_up
from reference import Reference

D = 10**4
ORDINARY = ["general", "simple", "bipartite", "consistent-order"]


def unit_profits(capacity, demands, matroid=None):
    edges = [{"id": e, "profit": 1, "demands": ends} for e, ends in enumerate(demands)]
    return dm.Instance({v: capacity for ends in demands for v in ends}, edges, matroid)


def star(count, k):
    """All but one of the edges fit at the hub."""
    demands = [{"hub": D, **({leaf: D} if k == 2 else {})} for leaf in range(count)]
    return unit_profits(count * D - 1, demands, {"kind": "graphic"} if k == 2 else None)


def even_point(instance):
    arrays = instance.to_arrays()
    loads = arrays.demands.sum(axis=1)
    share = min(
        Fraction(int(b), int(load)) for b, load in zip(arrays.capacities, loads, strict=True)
    )
    return [share] * len(instance.edge_ids)


@pytest.mark.parametrize(
    ("instance", "classes", "k", "matroid"),
    [
        (star(2, 1), ORDINARY, 1, "none"),
        (star(2, 2), ORDINARY, 2, "graphic"),
        (ex.Known("triangle", D).instance(), ["general", "simple", "consistent-order"], 2, "none"),
        (ex.Known("bipartite", D).instance(), ["bipartite"], 2, "none"),
        (ex.Known("projective", D, 2).instance(), ["hypergraph", "consistent-order"], 3, "none"),
    ],
)
def test_an_instance_of_the_class_nears_its_known_gap(instance, classes, k, matroid):
    assert set(classes) <= set(dm.solve(instance, "greedy").classes)
    gap = ex.verify_gap(instance, even_point(instance)).ratio
    for name in classes:
        known, upper = known_bounds(name, k, matroid)
        assert known - 0.002 < gap <= known <= upper


@pytest.mark.parametrize(("k", "matroid"), [(1, None), (2, {"kind": "graphic"})])
def test_a_conflict_free_star_nears_two(k, matroid):
    """One edge all but fills the hub. With one of the n others it earns n, as they do together."""
    n, capacity = 10, 10**9
    hub = [(n - 1, capacity - 1), *[(1, 1)] * n]
    edges = [
        {"id": e, "profit": profit, "demands": dict([("hub", demand), (e, 1)][:k])}
        for e, (profit, demand) in enumerate(hub)
    ]
    instance = dm.Instance(dict.fromkeys(["hub", *range(n + 1)], capacity), edges, matroid)
    assert "conflict-free" in dm.solve(instance, "greedy").classes
    assert ex.verify_gap(instance, [1 - Fraction(n, capacity)] * (n + 1)).ratio == pytest.approx(
        2 - 1 / n
    )
    assert known_bounds("conflict-free", k, "graphic" if matroid else "none").known_gap == 2


@pytest.mark.parametrize(("scale", "n"), [(2, 2), (8, 3), (1000, 32)])
def test_a_conflict_free_graph_nears_three(scale, n):
    instance = ex.Known("conflict-free", scale).instance()
    result = dm.solve(instance, "local-ratio")
    assert {"conflict-free", "bipartite", "consistent-order"} <= set(result.classes)
    assert result.lp_bound == pytest.approx(3 * n * n - 2 * n + 1, rel=1 / (n * scale))
    if n <= 3:
        assert ex.verify_gap(instance, [0] * (n * n + n + 1)).optimum == n * n
    assert known_bounds("conflict-free", 2, "none") == (3, 3)


def test_the_graphic_matroid_brings_that_gap_down_to_two():
    data = ex.Known("conflict-free", 3).instance().to_dict()
    free, forest = Reference(data), Reference(data | {"matroid": {"kind": "graphic"}})
    assert forest.lp() / forest.optimum() <= 2 < free.lp() / free.optimum()


@pytest.mark.parametrize("seed", range(20))
def test_a_conflict_free_graph_has_a_forest_with_half_of_the_lp(seed):
    """Each vertex has just the room for its two largest demands."""
    rng = Random(seed)
    demands = [{v: rng.choice([1, 1, D]) for v in rng.sample(range(6), 2)} for _ in range(8)]
    capacities = {v: sum(sorted(ends.get(v, 0) for ends in demands)[-2:]) for v in range(6)}
    edges = [{"id": e, "profit": rng.randint(1, 9), "demands": d} for e, d in enumerate(demands)]
    reference = Reference(dm.Instance(capacities, edges, {"kind": "graphic"}).to_dict())
    assert reference.lp() <= 2 * reference.optimum()


def test_a_plane_needs_an_order_that_is_a_prime_power():
    orders = {3: 2, 4: 3, 5: 4, 6: 5, 7: 5, 9: 8, 10: 9, 11: 9, 13: 11}
    for k, order in orders.items():
        lp = 2 * (order**2 + order + 1) / (order + 1)
        assert known_bounds("hypergraph", k, None).known_gap == pytest.approx(lp)
    assert math.isnan(known_bounds("small", 2, "none").known_gap)


@pytest.mark.parametrize(
    ("instance_class", "k", "bounds"),
    [
        ("general", 1, [2, 2, 2, 2]),
        ("general", 2, [3, 3, 3, 3]),
        ("bipartite", 3, [3, 3, 3, 3]),
        ("conflict-free", 2, [3, 3, 3, 3]),
        ("small", 3, [7, 7, 7, 7]),
        ("hypergraph", 3, [7, 7, 7, 7]),
        ("consistent-order", 4, [9, 9, 13, 13]),
    ],
)
def test_upper_bounds(instance_class, k, bounds):
    matroids = ["none", "tasks", "laminar", None]
    assert [known_bounds(instance_class, k, matroid).our_bound for matroid in matroids] == bounds


def test_small_demands_take_the_guarantee_of_the_rounding_but_not_of_exact():
    small = {"instance_class": "small"}
    runs = made_up(
        small | {"solver": "exact", "guarantee": 1},
        small | {"solver": "rounding", "guarantee": 1.25, "lp_solves": 1},
        small | {"solver": "exact", "guarantee": 1, "size": 40},
    )
    assert list(ex.summarize(runs).our_bound) == [1.25, 1.25, 3]


def test_the_plot_shows_the_three_bounds_and_each_guarantee():
    rounded = {"solver": "rounding", "guarantee": 8, "lp_solves": 1, "matroid": "laminar"}
    runs = made_up(rounded, rounded | {"seed": 1, "guarantee": 7.5})
    (row,) = ex.summarize(runs).itertuples()
    assert (row.known_gap, row.our_bound, row.paper_bound, row.guarantee) == (3, 3, 25 / 3, 8)
    left, right = ex.plot_bounds(runs).axes
    for panel in (left, right):
        assert [line.get_xdata()[0] for line in panel.lines] == [3, 3, 25 / 3]
    assert list(left.collections[1].get_offsets()[:, 0]) == [8, 7.5]


def test_only_a_generated_partition_is_known_to_have_limits_of_one():
    """With k = 4, that gives 2k + 1, where any matroid gives k² - k + 1."""
    generated = {"arity": 4, "matroid": "partition", "instance_class": "hypergraph"}
    runs = made_up(generated, generated | {"family": "files", "size": None, "edges": 9})
    assert list(with_known_bounds(runs).our_bound) == [9, 13]
