PYTHON ?= python3
RESULTS ?= results
BIN := .venv/bin
# ABI mode lets rpy2 install with no compiler and no R headers.
INSTALL := RPY2_CFFI_MODE=ABI $(BIN)/python -m pip install --quiet --constraint constraints.txt
PACKAGES := common instance_generator scenarios solver tuning
CODE := $(PACKAGES) src tests benchmarks examples scripts
IRACE4 ?= $(CURDIR)/.venv/irace4
SLURM := $(CURDIR)/.venv/slurm
MIXES ?= 24
export PYTHON

.PHONY: run test test-long test-irace4 test-slurm lint types bytecode kernels bench docs setup python irace browser

run: setup
	$(BIN)/vrptune study --preset quick -o $(RESULTS) $(OPTIONS)

# Each step before pytest keeps only one core busy, so they run side by side.
# Idle BLAS threads would spin for 0.2 s in each process that the tests start.
test:
	$(MAKE) --no-print-directory -j3 browser lint types bytecode kernels
	OPENBLAS_THREAD_TIMEOUT=4 $(BIN)/pytest -q -n auto --maxprocesses 4 --dist worksteal

test-long: .venv/installed
	$(BIN)/pytest -q -m long

# The scenario tests on conda-forge's irace 4.4, and MIXES seeded mixes of options beside stock irace.
# R_LIBS_USER keeps the packages of another R out.
test-irace4: .venv/installed
	sh scripts/install-system.sh irace4 "$(IRACE4)"
	env -u R_HOME -u R_LIBS R_LIBS_USER=- PATH="$(IRACE4)/bin:$$PATH" VRPTUNE_MIXES=$(MIXES) $(BIN)/pytest -q tests/tuning/irace

# A real Slurm, in namespaces of its own. Run it as root.
test-slurm: setup
	sh scripts/install-system.sh slurm "$(SLURM)"
	sh scripts/with-slurm.sh "$(SLURM)" $(BIN)/pytest -q -m slurm tests/slurm $(OPTIONS)

lint: .venv/installed
	$(BIN)/ruff check $(CODE)
	$(BIN)/ruff format --check $(CODE)

# mypy reads folders and not `__path__`, so it is shown the packages as a wheel has them.
types: .venv/installed
	rm -rf .venv/as-installed && mkdir -p .venv/as-installed/vrptune
	cd .venv/as-installed/vrptune && ln -s ../../../src/vrptune/*.py ../../../src/vrptune/*.pyi $(addprefix ../../../,$(PACKAGES)) .
	$(BIN)/mypy

# Under PYTHONDONTWRITEBYTECODE, as in many containers, each process would compile our source again.
bytecode: .venv/installed
	$(BIN)/python -m compileall -q $(PACKAGES) src

kernels: .venv/installed
	$(BIN)/python -c 'from vrptune.solver.loading import load_kernels; load_kernels()'

bench: setup
	$(INSTALL) --editable '.[bench]'
	$(BIN)/python -m benchmarks $(ONLY)

docs: setup
	$(BIN)/python scripts/api_reference.py > docs/api.md
	$(BIN)/python scripts/api_stub.py

setup: irace .venv/installed

# In this order, since apt takes one job at a time.
browser: irace
irace: python
python irace browser:
	sh scripts/install-system.sh $@

.venv/installed: pyproject.toml constraints.txt | python
	$(PYTHON) -m venv .venv
	$(INSTALL) --editable '.[irace,cluster,dev]'
	touch $@
