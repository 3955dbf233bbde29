# make [DATA=zip-or-folder] [CONFIG=your.yaml] [STUDY=your.yaml] [ONLY=designs] [VERBOSE=1] [PYTHON=python3.12]

BIN := .venv/bin
READY := .venv/installed
TOOLS := .venv/installed-tools

# Users' paths travel in the environment, so that the shell never parses them. Only values from the
# command line count: DATA and CONFIG are common names for other things.
given = $(if $(filter command line,$(origin $(1))),$(value $(1)))
export NOISYLINKS_DATA := $(or $(call given,DATA),$(value NOISYLINKS_DATA))
export NOISYLINKS_CONFIG := $(call given,CONFIG)
export NOISYLINKS_STUDY := $(call given,STUDY)
export NOISYLINKS_ONLY := $(call given,ONLY)
unexport DATA CONFIG STUDY ONLY
HOW := $(if $(call given,VERBOSE),--verbose)
REPLICATE := $(BIN)/python -m noisylinks replicate $(if $(NOISYLINKS_CONFIG),--config "$$NOISYLINKS_CONFIG") $(HOW)
RUN_STUDY := $(BIN)/python -m noisylinks study $(HOW)
PYTEST := $(BIN)/python -m pytest -n auto --dist loadfile

.PHONY: all robustness validation check reference test test-all lint docs bench slurm clean FORCE

ifdef NOISYLINKS_STUDY
all: $(READY)
	@$(RUN_STUDY) -- "$$NOISYLINKS_STUDY"

check: $(READY)
	@$(RUN_STUDY) --check -- "$$NOISYLINKS_STUDY"

reference: $(READY)
	@$(RUN_STUDY) --freeze -- "$$NOISYLINKS_STUDY"
else
all: $(READY)
	@$(REPLICATE)

robustness validation check: $(READY)
	@$(REPLICATE) $@ $(if $(NOISYLINKS_ONLY),--only "$$NOISYLINKS_ONLY")

# No rule of the workflow writes the reference: a change of results is a decision.
reference: all
	rm -rf results/reference
	for name in as_printed paper published_rates simulation; do \
		mkdir -p results/reference/$$name && \
		cp -R results/$$name/cells.csv results/$$name/tables results/reference/$$name/ || exit 1; \
	done
endif

test: $(TOOLS)
	$(PYTEST) -m "not workflow"

# With the tests that run Snakemake, which take most of the time.
test-all: $(TOOLS)
	$(PYTEST)

lint: $(TOOLS)
	$(BIN)/python -m ruff check .
	$(BIN)/python -m ruff format --check .
	$(BIN)/python -m mypy
	$(BIN)/lint-imports --no-cache

docs: $(READY)
	$(BIN)/python scripts/reference.py
	$(BIN)/python scripts/validation_tables.py

bench: $(READY)
	$(BIN)/python -m pip install --quiet -r requirements.txt -r benchmarks/requirements.txt
	$(BIN)/python benchmarks/run.py

slurm: $(READY)
	$(BIN)/python -m pip install --quiet -r requirements.txt -r requirements-slurm.txt

clean:
	rm -rf data/derived logs .snakemake
	find results -mindepth 1 -maxdepth 1 ! -name reference -exec rm -rf {} +

# Checked at every run, and changed only if it is broken, half made, or not of the Python named.
.venv/pyvenv.cfg: FORCE
	@sh scripts/venv.sh $(if $(call given,PYTHON),$(PYTHON))

$(READY): requirements.txt pyproject.toml .venv/pyvenv.cfg
	$(BIN)/python -m pip install --quiet -r requirements.txt
	$(BIN)/python -m pip install --quiet --no-deps --no-build-isolation --editable .
	touch $@

$(TOOLS): requirements-test.txt $(READY)
	$(BIN)/python -m pip install --quiet -r requirements.txt -r requirements-test.txt
	touch $@
