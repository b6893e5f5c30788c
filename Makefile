PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint dashboards lock

demo: .venv/installed
	$(BIN)/axislife demo

# Many tests wait for a server, so four workers suit two cores too.
# The sources are sampled in real time, so they run apart from the tests that keep the CPU busy.
test: .venv/installed-dev
	$(BIN)/pytest -q -n 4 --ignore tests/sources
	$(BIN)/pytest -q -n 3 tests/sources

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

dashboards: .venv/installed-dev
	$(BIN)/python -m dashboards

# Records the versions now in .venv as the ones that every install takes.
lock:
	$(BIN)/pip freeze --exclude-editable > requirements.lock

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(0 if sys.version_info >= (3, 11) else "axislife needs Python 3.11 or later: try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml requirements.lock | $(BIN)/python
	$(BIN)/pip install -q -c requirements.lock -e .
	@touch $@

.venv/installed-dev: pyproject.toml requirements.lock | $(BIN)/python
	$(BIN)/pip install -q -c requirements.lock -e '.[dev]'
	@touch $@ .venv/installed
