PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --no-compile --constraint constraints.txt
DBT := $(BIN)/dbt
DATABASE := retail.duckdb
export DBT_PROFILES_DIR := $(CURDIR)/profiles
# pip compiles nothing above, so a module is compiled on its first import. Many containers forbid keeping the result,
# which would add ten seconds to each start of dbt.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo demo-grocery test pytest lint floors bench browser

demo: .venv/.core
	ASSORTMENT_DATABASE=$(DATABASE) $(DBT) build
	@$(BIN)/assortment summary $(DATABASE)
	@$(BIN)/assortment report $(DATABASE)

demo-grocery: .venv/.grocery
	$(BIN)/python -m assortment.grocery out/grocery
	ASSORTMENT_DATABASE=out/grocery.duckdb $(DBT) build --vars '{assortment_input_dir: out/grocery}'
	@$(BIN)/assortment summary out/grocery.duckdb

test:
	$(MAKE) --jobs 2 .venv/.dev browser
	$(MAKE) --jobs 2 lint pytest

# The solvers are compiled first, or each pytest worker would compile them for itself.
pytest: .venv/.dev
	$(BIN)/python tests/python/compile_solvers.py
	$(BIN)/pytest --numprocesses auto --dist loadfile -rs

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	ASSORTMENT_DATABASE=:memory: $(BIN)/sqlfluff lint --disable-progress-bar models tests/data

# The tests again, on the lowest version of each dependency that pyproject.toml admits.
floors: export NUMBA_CACHE_DIR := $(CURDIR)/out/floors/compiled
floors:
	$(PYTHON) -m venv --clear out/floors
	sed -n '/^dependencies/,/^]/s/^ *"\([^">]*\)>=\([0-9.]*\).*/\1==\2/p' pyproject.toml > out/floors/floors.txt
	out/floors/bin/python -m pip install --quiet --no-compile --constraint out/floors/floors.txt --editable '.[test]'
	out/floors/bin/python tests/python/compile_solvers.py
	out/floors/bin/pytest --numprocesses auto --dist loadfile -rs

# All of them take about an hour. One benchmark, or a short pass: make bench BENCH="stochastic --quick"
bench: .venv/.dev .venv/.grocery browser
	$(BIN)/python -m benchmarks $(BENCH)

# The report's test needs Chromium. Where it cannot be installed unattended, pytest says that it skipped the test.
browser:
	@command -v chromium chromium-browser google-chrome >/dev/null \
		|| { [ "$$(id -u)" = 0 ] && command -v apt-get >/dev/null && apt-get update -qq \
			&& apt-get install -y -qq --no-install-recommends chromium >/dev/null; } \
		|| echo "Chromium is not installed, so the report's browser test will be skipped."

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.core: pyproject.toml constraints.txt | $(BIN)/python
	$(PIP) --editable .
	@touch $@

.venv/.%: pyproject.toml constraints.txt | $(BIN)/python
	$(PIP) --editable '.[$*]'
	@touch $@ .venv/.core
