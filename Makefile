PYTHON ?= python3
RESULTS ?= results
BIN := .venv/bin
# ABI mode lets rpy2 install with no compiler and no R headers.
INSTALL := RPY2_CFFI_MODE=ABI $(BIN)/python -m pip install --quiet --constraint constraints.txt
PACKAGES := common instance_generator scenarios solver tuning
CODE := $(PACKAGES) src tests benchmarks examples scripts
export PYTHON

.PHONY: run test types setup system bench docs

run: setup
	$(BIN)/vrptune study --preset quick -o $(RESULTS) $(OPTIONS)

test: setup
	sh scripts/install-system.sh browser
	$(BIN)/ruff check $(CODE)
	$(BIN)/ruff format --check $(CODE)
	$(MAKE) --no-print-directory types
	$(BIN)/pytest -q -n auto --maxprocesses 4 --dist worksteal

# mypy reads folders and not `__path__`, so it is shown the packages as a wheel has them.
types: setup
	rm -rf .venv/as-installed && mkdir -p .venv/as-installed/vrptune
	cd .venv/as-installed/vrptune && ln -s ../../../src/vrptune/*.py $(addprefix ../../../,$(PACKAGES)) .
	$(BIN)/mypy

bench: setup
	$(INSTALL) --editable '.[bench]'
	$(BIN)/python -m benchmarks $(ONLY)

docs: setup
	$(BIN)/python scripts/api_reference.py > docs/api.md

setup: system .venv/installed

system:
	sh scripts/install-system.sh base

.venv/installed: pyproject.toml constraints.txt | system
	$(PYTHON) -m venv .venv
	$(INSTALL) --editable '.[irace,cluster,dev]'
	touch $@
