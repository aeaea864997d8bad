"""The examples in the docstrings, the README and the docs run, and print what they show."""

import doctest
import importlib
import pkgutil
from pathlib import Path

import pytest

import dm
import dm.experiments

ROOT = Path(__file__).parent.parent
MODULES = {
    module.name
    for package in (dm, dm.experiments)
    for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}.")
} | {"dm.experiments"}


def test_docstrings():
    outcomes = [doctest.testmod(importlib.import_module(name)) for name in sorted(MODULES)]
    assert sum(outcome.attempted for outcome in outcomes) > 0
    assert sum(outcome.failed for outcome in outcomes) == 0


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))], ids=lambda page: page.name
)
def test_pages(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    text = page.read_text(encoding="utf-8").replace("\n```", "\n\n```")
    examples = doctest.DocTestParser().get_doctest(text, {"dm": dm}, page.name, str(page), 0)
    assert doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(examples).failed == 0
