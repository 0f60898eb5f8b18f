# Every target sets up what it needs in .venv. It takes Python 3.11 or later and a C compiler.

PYTHON ?= python3
BIN := .venv/bin
KERNELS := $(wildcard src/ringfast/_kernels/*.pyx src/ringfast/_kernels/*.pxd src/ringfast/_kernels/*.h)

.PHONY: example test lint clean

example: .venv/built
	$(BIN)/ringfast solve examples/metro.csv --ring examples/sites.txt --rate 10 -o build/plan.json
	$(BIN)/ringfast verify build/plan.json

test: .venv/dev
	$(BIN)/pytest -q -n auto

lint: .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/cython-lint src/ringfast/_kernels/*.pyx src/ringfast/_kernels/*.pxd
	$(BIN)/mypy src

clean:
	rm -rf .venv build dist src/*.egg-info src/ringfast/_kernels/*.so

$(BIN)/pip:
	$(PYTHON) -m venv .venv
	$(BIN)/pip install -q "setuptools>=77" "Cython>=3.1.2"

.venv/built: pyproject.toml setup.py $(KERNELS) | $(BIN)/pip
	$(BIN)/pip install -q --no-build-isolation -e .
	touch $@

.venv/dev: .venv/built
	$(BIN)/pip install -q --no-build-isolation -e ".[dev]"
	touch $@
