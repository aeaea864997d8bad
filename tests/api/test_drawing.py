from itertools import combinations

import pytest

import dm
from dm.experiments import Family
from samples import build, sample

INSTANCES = [
    *(dm.Instance.from_dict(sample(seed)) for seed in range(4)),
    dm.Instance.from_dict(build({"$x^$": 1}, (1, {"$x^$": 1}))),
    dm.Instance({}, []),
    Family("planar", size=3000).instance(0),
]


@pytest.mark.parametrize("instance", INSTANCES)
def test_the_longest_bar_is_the_fullest_vertex(instance):
    result = dm.solve(instance, "greedy")
    figure = dm.draw(instance, result)
    figure.draw_without_rendering()
    longest = max((bar.get_width() for bar in figure.axes[1].patches), default=0)
    assert longest == pytest.approx(max(result.loads().share, default=0))


@pytest.mark.parametrize(
    "pairs",
    [
        list(combinations(range(4), 2)),
        list(combinations(range(5), 2)),
        [(0, 3), (1, 4), (2, 5), (0, 1)],
        [(0, 2), (0, 2), (1, 3), (1, 3), (1, 3)],
    ],
)
def test_the_numbers_of_crossing_edges_hide_nothing(pairs):
    edges = [{"id": e, "profit": e, "demands": dict.fromkeys(p, 90)} for e, p in enumerate(pairs)]
    figure = dm.draw(dm.Instance(dict.fromkeys(sorted({*sum(pairs, ())}), 100), edges), [0])
    figure.draw_without_rendering()
    graph, loads = figure.axes
    boxes = [text.get_window_extent() for text in graph.texts]
    assert not any(first.overlaps(second) for first, second in combinations(boxes, 2))
    line = loads.transData.transform((1, 0))[0]
    assert loads.texts
    assert all(text.get_window_extent().x0 > line for text in loads.texts)
