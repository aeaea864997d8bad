"""The LP at sizes where the first-order method runs, against HiGHS."""

import pytest

import dm
from dm.experiments import Family
from dm.lp import pricing
from reference import listed_lp


@pytest.mark.parametrize("most_in_doubt", [0, 10**9], ids=["rough", "extreme"])
@pytest.mark.parametrize(
    "family",
    [
        *(Family(name, size=4500) for name in ("random", "planar", "coupled", "hypergraph")),
        Family(size=4500, demands="heavy_tailed", matroid="laminar"),
        Family(size=4500, demands="near_half", profits="strong"),
        Family(size=4500, demands="small", matroid="uniform"),
    ],
    ids=lambda family: f"{family.name}-{family.demands}",
)
def test_the_bound_is_close_to_the_lp_and_never_below(family, most_in_doubt, monkeypatch):
    monkeypatch.setattr(pricing, "_MOST_IN_DOUBT", most_in_doubt)
    instance = family.instance(0)
    result, optimum = dm.solve(instance, "rounding"), listed_lp(instance.to_dict())
    assert optimum * (1 - 1e-9) <= result.lp_bound <= optimum * (1 + 1e-5)
    assert result.value * result.guarantee >= optimum
