PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint bench clean
# Where Python lacks ensurepip, venv fails half-way, and the next try must begin again.
.DELETE_ON_ERROR:

run: .venv/.run
	@$(BIN)/eopl

test: .venv/.test
	$(BIN)/pytest --numprocesses auto --dist worksteal

lint: .venv/.test .venv/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/.bench
	$(BIN)/python benchmarks/bench.py

clean:
	rm -rf .venv dist

$(BIN)/python:
	$(PYTHON) -m venv .venv

# A stamp for each set of dependencies, so that `make run` installs only what it needs.
.venv/.run: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	@$(BIN)/python -m pip install --quiet --only-binary pygraphviz --editable '.[pictures]' 2>/dev/null \
		|| echo "Graphviz could not be installed, so there is no SVG or PNG. The rest works."
	@$(BIN)/python -m compileall -q eopl_repl
	@touch $@

.venv/.%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[$*]'
	@$(BIN)/python -m compileall -q eopl_repl
	@touch $@
