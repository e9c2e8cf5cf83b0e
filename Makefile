# Every target installs what it needs into .venv, at the versions in requirements.lock.
PYTHON ?= python3
CORES ?= all
ARGS ?=

BIN := .venv/bin
SNAKEMAKE := $(BIN)/snakemake --cores $(CORES) $(ARGS)
PYTEST := $(BIN)/pytest --numprocesses 2 --dist worksteal
export PATH := $(CURDIR)/$(BIN):$(PATH)

# uv installs no bytecode, and without it every start of Python takes seconds longer.
unexport PYTHONDONTWRITEBYTECODE

# In the C locale, Python 3.11 cannot start an environment whose path has an accent.
ifneq ($(filter C POSIX,$(LC_ALL)),)
override export LC_ALL := C.UTF-8
endif

# Any other config is a stored experiment, and a target of its own name.
STORED := $(filter-out paper quick tiny gaps modern_check,$(basename $(notdir $(wildcard config/*.yaml))))

.PHONY: help reproduce verdict quick report $(STORED) pin gaps test test-all compile lint docs bench notebooks install-check lock

help: ## list the targets
	@awk -F ':.*## ' '/^[a-z0-9 -]+:.*## / { printf "  make %-14s %s\n", $$1, $$2 }' Makefile
	@echo '  make NAME           store the runs of config/NAME.yaml: $(STORED)'

reproduce: .venv/.workflow ## the whole paper: every run, table and figure
	$(SNAKEMAKE)

quick: .venv/.workflow ## the same workflow on a small grid, in minutes
	$(SNAKEMAKE) --configfile config/quick.yaml

verdict: .venv/.workflow ## that, and the four other experiments behind the verdict
	for name in readings closest origin leads; do \
		$(SNAKEMAKE) --configfile config/$$name.yaml --config out=data/results/paper/$$name -- results || exit; \
	done
	$(SNAKEMAKE) --forcerun report

report: .venv/.workflow ## tables, figures and report from data/reference; runs no optimiser
	$(BIN)/ipog-mvmo report data/reference figures/reference
	$(BIN)/python -m dev.docs.fill

$(STORED): .venv/.dev
	$(SNAKEMAKE) --configfile config/$@.yaml -- archive
	$(MAKE) report

pin: .venv/.dev ## after a change to what runs compute with, confirm that results are bitwise identical
	$(BIN)/python dev/pin.py

gaps: .venv/.workflow ## the study behind the settings that the paper leaves open
	$(SNAKEMAKE) --configfile config/gaps.yaml -- gaps

test: .venv/.dev ## lint and build the docs, then all but the slowest tests
	$(MAKE) --jobs 2 lint docs compile
	$(PYTEST) -m 'not slow' $(ARGS)

test-all: lint docs ## those too; run it before a release
	$(PYTEST) $(ARGS)

# Fills the compile cache once, or both processes of the tests would.
compile: .venv/.dev
	$(BIN)/pytest --quiet tests/dev/test_pin.py -k short_runs

lint: .venv/.dev ## style, formatting, layers and types
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/lint-imports --no-logo
	$(BIN)/mypy

docs: .venv/.dev ## the manual and the API reference, in build/docs; a broken link fails
	$(BIN)/sphinx-build --quiet --fail-on-warning --fresh-env --conf-dir docs . build/docs

bench: .venv/.dev ## speed, measured beside other libraries
	$(BIN)/python -m dev.speed.run $(ARGS)

notebooks: .venv/.dev ## execute the notebooks and store their outputs
	$(BIN)/jupyter nbconvert --execute --inplace --ExecutePreprocessor.record_timing=False \
		--coalesce-streams notebooks/*.ipynb

install-check: .venv/.dev ## install from a wheel and from git into clean environments
	dev/platforms/install_check.sh $(ARGS)

lock: $(BIN)/uv ## update requirements.lock after a change to pyproject.toml
	$(BIN)/uv pip compile pyproject.toml --extra dev --universal --python-version 3.11 \
		--no-header --no-annotate --quiet --system-certs --output-file requirements.lock

# uv installs in seconds. It does not read pip's settings, so pip takes over behind a mirror.
.venv/.workflow .venv/.dev: .venv/.%: pyproject.toml requirements.lock | $(BIN)/uv
	$(BIN)/uv pip install --quiet --system-certs --python .venv -c requirements.lock -e '.[$*]' \
		|| $(BIN)/python -m pip install --quiet -c requirements.lock -e '.[$*]'
	@touch $@

$(BIN)/uv:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' \
		|| { echo 'Python 3.11 or later is needed: make PYTHON=python3.11 ...' >&2; exit 1; }
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -c requirements.lock uv
