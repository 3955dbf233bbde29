# make [DATA=zip-or-folder] [CONFIG=your.yaml] [PYTHON=python3.12]

PYTHON ?= python3
BIN := .venv/bin
READY := .venv/installed

# Users' paths travel in the environment, so that the shell never parses them. Only values from the
# command line count: DATA and CONFIG are common names for other things.
given = $(if $(filter command line,$(origin $(1))),$(value $(1)))
export NOISYLINKS_DATA := $(or $(call given,DATA),$(value NOISYLINKS_DATA))
export NOISYLINKS_CONFIG := $(call given,CONFIG)
unexport DATA CONFIG
HOW := $(if $(call given,VERBOSE),--verbose)
REPLICATE := $(BIN)/python -m noisylinks replicate $(if $(NOISYLINKS_CONFIG),--config "$$NOISYLINKS_CONFIG") $(HOW)

.PHONY: all robustness validation check reference test lint bench clean

all: $(READY)
	@$(REPLICATE)

robustness validation check: $(READY)
	@$(REPLICATE) $@

# No rule of the workflow writes the reference: a change of results is a decision.
reference: all
	rm -rf results/reference
	for name in as_printed paper published_rates simulation; do \
		mkdir -p results/reference/$$name && \
		cp -R results/$$name/cells.csv results/$$name/tables results/reference/$$name/ || exit 1; \
	done

test: $(READY)
	$(BIN)/python -m pytest -n auto --dist loadfile

lint: $(READY)
	$(BIN)/python -m ruff check .
	$(BIN)/python -m ruff format --check .
	$(BIN)/python -m mypy
	$(BIN)/lint-imports --no-cache

bench: $(READY)
	$(BIN)/python -m pip install --quiet -r requirements.txt -r benchmarks/requirements.txt
	$(BIN)/python benchmarks/run.py

clean:
	rm -rf data/derived logs .snakemake
	find results -mindepth 1 -maxdepth 1 ! -name reference -exec rm -rf {} +

$(READY): requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(None if sys.version_info >= (3, 11) else "Python 3.11 or later is needed. Name it: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -r requirements.txt
	$(BIN)/python -m pip install --quiet --no-deps --no-build-isolation --editable .
	touch $@
