"""Each search finds the optimum of a small instance of the kind that it is for."""

import itertools

import networkx as nx
import numpy as np
import pytest

import dm
from dm.api.instance import parts_of
from dm.experiments import Family
from dm.search.beliefs import stretch
from dm.search.moves.conflicts import Conflicts
from dm.search.moves.evolution import Evolution
from dm.search.moves.interface import Priority
from dm.search.moves.neighbourhood import ExactNeighbourhood
from dm.search.state import SearchState
from dm.search.thread import SearchThread
from dm.support.budget import Budget
from dm.support.deadline import Deadline


def searched(move, instance):
    """Return the checked value of one run from nothing, or None if the move does not run."""
    problem = parts_of(instance).problem.minor(np.arange(len(instance.edge_ids)))
    state, budget = SearchState(problem, Budget(Deadline(), 0.01)), Budget(Deadline(), 0.02)
    search = move(problem, np.random.default_rng(0))
    if search.priority(state, budget) is Priority.NEVER:
        return None
    taken = search.run(state, np.zeros(problem.num_edges, np.bool_), budget)
    verdict = dm.check(instance, np.flatnonzero(taken))
    assert verdict.ok
    return verdict.value


@pytest.mark.parametrize("scale", [1, 10**30])
@pytest.mark.parametrize("move", [Conflicts, ExactNeighbourhood])
def test_an_auction_against_the_heaviest_clique_of_compatible_bids(move, scale):
    rng = np.random.default_rng(1)
    bids = [set(rng.choice(20, rng.integers(2, 6), replace=False).tolist()) for _ in range(50)]
    prices = [int(10 * len(goods) + rng.integers(10)) for goods in bids]
    compatible = nx.Graph(
        (one, other)
        for one, other in itertools.combinations(range(50), 2)
        if not bids[one] & bids[other]
    )
    nx.set_node_attributes(compatible, dict(enumerate(prices)), "weight")
    edges = [
        {"id": bid, "profit": scale * prices[bid], "demands": dict.fromkeys(bids[bid], 1)}
        for bid in range(50)
    ]
    instance = dm.Instance(dict.fromkeys(range(20), 1), edges)
    assert searched(move, instance) == scale * nx.max_weight_clique(compatible)[1]


@pytest.mark.parametrize("most", [16, 4])
def test_a_multidimensional_knapsack_against_all_subsets(most):
    rng = np.random.default_rng(2)
    weights = rng.integers(1, 100, (16, 4))
    room, profits = weights.sum(axis=0) // 2, weights.sum(axis=1) + rng.integers(40, size=16)
    sets = np.arange(2**16)[:, None] >> np.arange(16) & 1
    allowed = (sets @ weights <= room).all(axis=1) & (sets.sum(axis=1) <= most)
    matroid = {"kind": "uniform", "rank": most}
    instance = dm.Instance.from_arrays(room, [range(4)] * 16, weights, profits, matroid)
    assert searched(Evolution, instance) == (sets @ profits)[allowed].max()


@pytest.mark.parametrize("move", [Conflicts, Evolution])
def test_neither_takes_time_from_an_ordinary_graph(move):
    assert searched(move, Family("random", 200).instance(0)) is None


@pytest.mark.parametrize(
    ("name", "size", "factor"), [("random", 500, 1), ("random", 3000, 9), ("planar", 3000, 1)]
)
def test_only_large_problems_with_long_rows_stretch_their_runs(name, size, factor):
    problem = parts_of(Family(name, size).instance(0)).problem
    assert stretch(SearchState(problem, Budget(Deadline(), 1e-4))) == pytest.approx(factor)


def pods_on_nodes(seed):
    """Pods are worth what they take, so most edges tie, and the nodes are only a little short."""
    rng, shapes = np.random.default_rng(seed), [(4, 15), (8, 30), (12, 48), (16, 56), (32, 48)]
    pods = [shapes[kind] for kind in rng.integers(len(shapes), size=600)]
    ways = [
        (pod, {(node, "cpu"): cpu, (node, "memory"): memory})
        for pod, (cpu, memory) in enumerate(pods)
        for node in rng.choice(60, 10, replace=False).tolist()
    ]
    room = {(node, kind): has for node in range(60) for kind, has in [("cpu", 96), ("memory", 384)]}
    worth = {pod: 4 * cpu + memory for pod, (cpu, memory) in enumerate(pods)}
    return dm.place(worth, room, ways, method="greedy").instance


@pytest.mark.parametrize("seed", range(2))
def test_a_run_is_stretched_only_where_the_first_one_did_well(seed):
    def after_the_first_run(instance):
        thread = SearchThread(parts_of(instance).problem, np.random.default_rng(0), lambda _: None)
        return stretch(thread.begin(Budget(Deadline(), 1)))

    assert after_the_first_run(Family("coupled", 6000).instance(seed)) > 1
    assert after_the_first_run(pods_on_nodes(seed)) == 1
