PYTHON ?= python3
BIN := .venv/bin
QUICK_TESTS := tests/domain tests/ingest tests/analysis/models tests/test_catalogues.py tests/cli/test_run.py

.PHONY: demo test quick install

demo: install
	$(BIN)/siyana demo

test: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/pyright
	$(BIN)/pytest -n 2 --dist loadfile

quick: install
	$(BIN)/ruff check .
	$(BIN)/pytest -n 2 --dist loadfile -q $(QUICK_TESTS)

install: .venv/installed

# Without compiled bytecode every import takes several times as long.
.venv/installed: pyproject.toml constraints.txt
	test -x $(BIN)/uv || ($(PYTHON) -m venv .venv && $(BIN)/pip install --quiet uv)
	$(BIN)/uv pip install --quiet --python $(BIN)/python --compile-bytecode -c constraints.txt -e ".[dev]"
	$(BIN)/python -m compileall -q analysis app cli domain flows ingest render warehouse
	touch $@
