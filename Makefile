# Every target sets up what it needs in .venv. It takes Python 3.11 or later and a C compiler.

PYTHON ?= python3
BIN := .venv/bin
CYTHON := $(shell find src -name '*.pyx' -o -name '*.pxd')
HEADERS := $(shell find src -name '*.h')

.PHONY: example develop test lint sanitize packages bench clean

# Solve the sample network, and check the plan.
example: .venv/core .venv/kernels
	mkdir -p build
	$(BIN)/ringfast solve examples/metro.csv --ring examples/sites.txt --rate 10 -o build/plan.json
	$(BIN)/ringfast verify build/plan.json

# Install every extra and tool, and compile the kernels that have changed.
develop: .venv/dev .venv/kernels

test: develop
	PYTHONWARNDEFAULTENCODING=1 $(BIN)/pytest -q -n auto

lint: .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	PATH="$(BIN):$$PATH" cython-lint $$(find src -name "*.p[yx][xd]")
	$(BIN)/mypy src
	$(BIN)/python .ci/layers.py

# The property tests again, on kernels with bounds checks and sanitizers. Needs Linux and GCC. TESTS picks among them.
sanitize: .venv/dev
	.ci/sanitize $(BIN)/python -k "$(TESTS)"

# Install the wheel, the sdist and a git URL, each on its own, and use them. KINDS picks among them.
packages: develop
	$(BIN)/python .ci/packages.py $(KINDS)

# Every table in docs/benchmarks.md. It takes half an hour and a C++ compiler, on an idle machine.
bench: develop
	RINGFAST_BUILD=bare $(BIN)/pip install -q --no-build-isolation -e ".[bench]"
	$(BIN)/pytest -q benchmarks
	$(BIN)/python -m benchmarks.paper_experiment
	$(BIN)/python -m benchmarks.default_calls
	$(BIN)/python -m benchmarks.gap_against_time docs/images/gap.png
	$(BIN)/python -m benchmarks.lightpaths
	$(BIN)/python -m benchmarks.quality
	$(BIN)/python -m benchmarks.grooming
	$(BIN)/python -m benchmarks.costs
	$(BIN)/python -m benchmarks.large_rings
	$(BIN)/python -m benchmarks.designs
	$(BIN)/python -m benchmarks.time_slots
	$(BIN)/python -m benchmarks.reading
	$(BIN)/python -m benchmarks.scale --plot docs/images/scale.png

clean:
	rm -rf .venv build dist src/*.egg-info
	find src -name '*.so' -delete

.venv/tools:
	$(PYTHON) -m venv .venv
	$(BIN)/pip install -q "setuptools>=77" "Cython>=3.1.2"
	touch $@

# pip would compile every kernel afresh, so it installs the package bare and the next rule adds them.
.venv/core: pyproject.toml .venv/tools
	RINGFAST_BUILD=bare $(BIN)/pip install -q --no-build-isolation -e .
	touch $@

.venv/dev: .venv/core
	RINGFAST_BUILD=bare $(BIN)/pip install -q --no-build-isolation -e ".[dev]"
	touch $@

.venv/kernels: setup.py $(CYTHON) $(HEADERS) .venv/tools
	$(BIN)/python setup.py -q build_ext --inplace
	touch $@
