# Every target makes the environment that it needs.
PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
PIP = $(BIN)/python -m pip install --quiet --disable-pip-version-check
BENCHMARKS = startup solver validation simulator scaling redials explore logs staffing

.PHONY: demo test test-slow test-oldest lint bench accuracy

demo: $(VENV)/has-calltide
	$(BIN)/calltide demo --out out

test: $(VENV)/has-test
	$(BIN)/pytest -n auto --maxprocesses 4 -m "not slow"

test-slow: $(VENV)/has-test
	$(BIN)/pytest -m slow

test-oldest:
	mkdir -p build
	$(PYTHON) .ci/oldest.py > build/oldest.txt
	$(MAKE) test VENV=build/oldest PINS="--constraint build/oldest.txt"

# mypy needs the folders in the shape in which they are installed.
lint: $(VENV)/has-test $(VENV)/has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	rm -rf build/lib build/typed
	$(PIP) --no-deps --target build/typed .
	MYPYPATH=build/typed $(BIN)/mypy -p calltide

accuracy: BENCHMARKS = forecast real_days backtest
bench accuracy: $(VENV)/has-test
	set -e; for name in $(BENCHMARKS); do $(BIN)/python benchmarks/$$name.py; done

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/has-calltide: pyproject.toml | $(BIN)/python
	$(PIP) --editable .
	touch $@

$(VENV)/has-%: pyproject.toml | $(BIN)/python
	$(PIP) $(PINS) --editable ".[$*]"
	touch $@
