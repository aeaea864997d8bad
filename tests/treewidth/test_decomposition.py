import random

import networkx as nx
import pytest

import dm
import published
from samples import build, on_graph, sample


def assert_axioms(decomposition, data):
    bags = [set(bag) for bag in decomposition.bags]
    tree = nx.empty_graph(len(bags))
    tree.add_edges_from(decomposition.links)
    assert nx.is_tree(tree)
    for vertex in data["vertices"]:
        holders = [number for number, bag in enumerate(bags) if vertex["id"] in bag]
        assert nx.is_connected(tree.subgraph(holders))
    assert all(any(set(edge["demands"]) <= bag for bag in bags) for edge in data["edges"])


def test_the_axioms_hold():
    graphs = [on_graph(nx.gnm_random_graph(40, 15 * seed, seed), seed) for seed in range(12)]
    for data in graphs + [sample(seed) for seed in range(200)]:
        assert_axioms(dm.decompose(dm.Instance.from_dict(data)), data)


@pytest.mark.parametrize(
    ("graph", "width"),
    [
        (nx.empty_graph(0), 0),
        (nx.random_labeled_tree(300, seed=0), 1),
        (nx.star_graph(20_000), 1),
        (nx.cycle_graph(50), 2),
        (nx.wheel_graph(500), 3),
        (nx.complete_graph(40), 39),
    ],
)
def test_known_widths(graph, width):
    assert dm.decompose(dm.Instance.from_dict(on_graph(graph))).width == width


def test_an_expander_is_given_up_on_but_still_decomposed():
    data = on_graph(nx.random_regular_graph(6, 3000, seed=0))
    instance = dm.Instance.from_dict(data)
    decomposition = dm.decompose(instance)
    assert len(decomposition.bags[0]) > 100
    with pytest.raises(dm.InputError, match=f"width {decomposition.width}: .* ptas"):
        dm.solve(instance, "treewidth", decomposition=decomposition)


@pytest.mark.parametrize("row", published.rows("pace2017_treewidth"))
def test_published_decompositions_are_valid_and_the_heuristic_comes_close(row):
    instance = dm.read(row["path"])
    given = dm.read_decomposition(str(row["path"]).replace(".gr", ".td"), instance)
    assert (len(instance.vertex_ids), len(instance.edge_ids)) == (int(row["n"]), int(row["m"]))
    assert given.width == int(row["value"]) <= dm.decompose(instance).width <= given.width + 3


PATH = dm.Instance.from_dict(
    build(dict.fromkeys("abc", 1), (1, {"a": 1, "b": 1}), (1, {"b": 1, "c": 1}))
)


@pytest.mark.parametrize(
    ("bags", "links", "complaint"),
    [
        (["ab", "bc"], [], "not a tree"),
        (["ab", "bc", "b"], [(0, 1), (1, 0)], "not a tree"),
        (["ab", "bc"], [(0, 2)], "does not join"),
        (["ab", "b"], [(0, 1)], "vertex 'c' is in no bag"),
        (["ab", "c", "bc"], [(0, 1), (1, 2)], "vertex 'b' are not connected"),
        (["ab", "c"], [(0, 1)], "endpoints of edge 'e1'"),
        (["abcd"], [], "unknown vertex 'd'"),
    ],
)
def test_each_broken_axiom_is_named(bags, links, complaint):
    with pytest.raises(dm.InputError, match=complaint):
        dm.solve(PATH, "treewidth", decomposition=dm.Decomposition([*map(list, bags)], links))


def test_validation_agrees_with_the_axioms_on_random_bags():
    verdicts = set()
    for seed in range(400):
        rng, data = random.Random(seed), sample(seed, "free", most_edges=4)
        names = [vertex["id"] for vertex in data["vertices"]]
        bags = [[name for name in names if rng.random() < 0.7] for _ in range(4)]
        decomposition = dm.Decomposition(bags, [(i, rng.randrange(i)) for i in range(1, 4)])
        instance = dm.Instance.from_dict(data)
        try:
            assert_axioms(decomposition, data)
        except (AssertionError, nx.NetworkXPointlessConcept):
            verdicts.add("invalid")
            with pytest.raises(dm.InputError):
                dm.solve(instance, "treewidth", decomposition=decomposition)
        else:
            verdicts.add(dm.solve(instance, "treewidth", decomposition=decomposition).status)
    assert verdicts == {"invalid", "optimal"}
