"""The time of each stage. Compiling happens in a first call, off the clock."""

import pytest

from stages import STAGES


@pytest.mark.parametrize("stage", STAGES)
def test_stage(benchmark, stage):
    figures = STAGES[stage]()
    assert benchmark.pedantic(STAGES[stage], rounds=3) == figures
