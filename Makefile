PYTHON ?= python3
RESULTS ?= results
BIN := .venv/bin
# ABI mode lets rpy2 install with no compiler and no R headers.
INSTALL := RPY2_CFFI_MODE=ABI $(BIN)/python -m pip install --quiet --constraint constraints.txt
CODE := solver instance_generator scenarios tuning src/vrptune/__init__.py tests benchmarks examples
export PYTHON

.PHONY: run test setup system bench

run: setup
	$(BIN)/vrptune study --preset quick -o $(RESULTS) $(OPTIONS)

test: setup
	sh scripts/install-system.sh browser
	$(BIN)/ruff check $(CODE)
	$(BIN)/ruff format --check $(CODE)
	$(BIN)/mypy
	$(BIN)/pytest -q -n auto --maxprocesses 4 --dist worksteal

bench: setup
	$(INSTALL) --editable '.[bench]'
	$(BIN)/python -m benchmarks $(ONLY)

setup: system .venv/installed

system:
	sh scripts/install-system.sh base

.venv/installed: pyproject.toml constraints.txt | system
	$(PYTHON) -m venv .venv
	$(INSTALL) --editable '.[irace,cluster,dev]'
	touch $@
