PYTHON ?= python3
VENV ?= .venv
OUT ?= out/demo
BASE ?= HEAD
BIN := $(VENV)/bin

.PHONY: demo test lint bench baseline study install-check

demo: $(VENV)/.installed
	$(BIN)/dm-sweep experiment=sizes plots=false out=$(OUT)
	$(BIN)/dm-sweep experiment=tightness plots=false out=$(OUT)
	$(BIN)/dm-sweep experiment=classes out=$(OUT)

test: $(VENV)/.installed-dev
	$(BIN)/pytest -n auto

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: $(VENV)/.installed-dev
	$(BIN)/python tests/benchmarks/against_base.py $(BASE)

baseline: $(VENV)/.installed-dev
	$(BIN)/python tests/stages.py

study: $(VENV)/.installed-dev
	$(BIN)/python -m dm.experiments.study $(PARTS)

measure-%: $(VENV)/.installed-dev
	PYTHONPATH=tests $(BIN)/python tests/benchmarks/measure_$*.py

install-check:
	PYTHON=$(PYTHON) bash .ci/install-check

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

$(VENV)/.installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	touch $@ $(VENV)/.installed
