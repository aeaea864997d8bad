import dm
from samples import build


def test_greedy_goes_by_profit_over_relative_demand():
    # e1 takes 0.6 + 0.06 of its vertices for 7, and e0 takes 0.6 + 0.6 for 8.
    edges = (8, {"a": 6, "b": 6}), (7, {"a": 6, "c": 60})
    instance = dm.Instance.from_dict(build({"a": 10, "b": 10, "c": 1000}, *edges))
    assert dm.solve(instance, "greedy").selected == ["e1"]
