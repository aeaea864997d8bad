import pytest

import dm
from dm.experiments import Family

INSTANCE = Family(size=40).instance(0)


@pytest.mark.parametrize(
    ("function", "complaint"),
    [
        (lambda edges: bool(edges), "not a matroid: it rejects the empty set"),
        (lambda edges: sum(edges) <= 50, "not a matroid: within .* grow no further"),
        (lambda edges: len(edges) < 2 or 0 in edges, "not a matroid"),
        (
            lambda edges: len({e % 7 for e in edges}) == len({e % 5 for e in edges}) == len(edges),
            "not a matroid",
        ),
        (lambda edges: None, "must return True or False"),
    ],
)
def test_what_is_no_matroid_is_called_so(function, complaint):
    with pytest.raises(dm.InputError, match=complaint):
        dm.solve(INSTANCE.with_matroid(function))


def test_the_function_sees_the_user_s_ids():
    edges = [{"id": name, "profit": len(name), "demands": {"a": 1}} for name in ("x", "xx", "yyy")]
    instance = dm.Instance({"a": 3}, edges, lambda ids: len({name[0] for name in ids}) == len(ids))
    assert dm.solve(instance).selected == ["xx", "yyy"]


def test_a_function_cannot_be_saved(tmp_path):
    with pytest.raises(dm.InputError, match="cannot be saved"):
        dm.write(INSTANCE.with_matroid(lambda edges: True), tmp_path / "a.json")
