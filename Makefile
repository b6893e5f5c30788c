PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint dashboards lock

demo: .venv/installed
	$(BIN)/axislife demo

# Many tests wait for a server, so four workers suit two cores too.
test: .venv/installed-dev
	$(BIN)/pytest -q -n 4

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
