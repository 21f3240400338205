PYTHON ?= python3
HOST = 127.0.0.1
PORT ?= 8050

BIN := .venv/bin
INSTALLED := .venv/.installed
UV := $(BIN)/uv
LOWEST := .venv-lowest

.PHONY: install run test lint bench lock lowest

install: $(INSTALLED)

$(INSTALLED): requirements.txt pyproject.toml
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install -e ".[dev]"
	touch $@

run: install
	$(BIN)/germon serve --host $(HOST) --port $(PORT)

test: install
	$(BIN)/python -m pytest -n 2 --dist loadgroup --no-loadscope-reorder

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: install
	$(BIN)/python -m benchmarks

$(UV): | $(INSTALLED)
	$(BIN)/python -m pip install uv

# The versions that the image installs.
lock: $(UV)
	$(UV) pip compile requirements.txt --upgrade --python-version 3.11 --python-platform linux \
		--no-header --no-annotate --quiet --output-file constraints.txt

# A sample of the tests, on the lowest version of everything in requirements.txt.
lowest: $(UV)
	$(UV) venv --clear --python $(BIN)/python $(LOWEST)
	$(UV) pip compile requirements.txt --python $(LOWEST) --resolution lowest-direct \
		--quiet --output-file $(LOWEST)/lowest.txt
	$(UV) pip install --python $(LOWEST) --requirement $(LOWEST)/lowest.txt \
		axe-playwright-python hypothesis playwright psutil pytest pytest-xdist xlwt
	NUMBA_CACHE_DIR=$(CURDIR)/$(LOWEST)/kernels $(LOWEST)/bin/python -m pytest \
		tests/test_api.py tests/test_cli.py tests/test_reports.py tests/test_start.py tests/io tests/stock \
		tests/models/test_published_fits.py tests/service/test_store.py tests/service/test_serve.py \
		tests/hosting/test_postgres_urls.py tests/hosting/test_container.py tests/browser/test_equilibria.py
