PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL = $(BIN)/pip install
# Map files or stored cities for `make bench`.
CITIES ?= $(or $(wildcard $(NAVPROTO_TEST_DATA)/milan.osm.pbf),helsinki-centre)

.PHONY: demo test lint bench clean

demo: $(VENV)/has-demo
	$(BIN)/navproto route helsinki-centre "Erottajankatu 5" "Liisankatu 27" -o demo.html

# Kernels check nothing, so the tests run with Numba's bounds checks on, and must call every kernel.
test: $(VENV)/has-dev
	NUMBA_BOUNDSCHECK=1 $(BIN)/pytest -p kernel_census --numprocesses 2 --dist loadfile --no-loadscope-reorder

lint: $(VENV)/has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(VENV)/has-demo $(VENV)/has-bench $(VENV)/has-peers
	$(BIN)/navproto bench paper $(CITIES)
	$(BIN)/navproto bench peers $(CITIES)
	$(BIN)/navproto bench costs $(CITIES)
	$(BIN)/navproto bench walkers $(CITIES)
	$(BIN)/navproto bench scaling $(CITIES)

clean:
	rm -rf $(VENV) bench-results demo.html

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "navproto needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/has-%: pyproject.toml | $(BIN)/pip
	$(INSTALL) --quiet --editable ".[$*]"
	@touch $@
