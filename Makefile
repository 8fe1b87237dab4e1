# An active conda environment is used if there is one; otherwise .venv is built.
# Conda's base does not count, since conda activates it in every shell.
DATA ?= simulated
PYTHON ?= python3
TESTS ?= -n 2 --dist loadfile
ifeq ($(CONDA_DEFAULT_ENV),base)
CHOSEN :=
else
CHOSEN := $(CONDA_PREFIX)
endif
ENV := $(or $(CHOSEN),.venv)
BIN := $(ENV)/bin
SPACE := $() $()
# Quotes mean nothing in the name of a target, so its spaces are escaped.
READY := $(subst $(SPACE),\ ,$(ENV))/.wind-compendium-$(firstword $(shell pwd | cksum))
LOWEST := build/.lowest
PEERS := build/.peers
GALLERY := knmi-2011-2024 vancouver knmi-daily dwd-daily

.PHONY: all gallery test test-all test-lowest lint lab bench clean help
.DELETE_ON_ERROR:

all: $(READY) ## run the notebooks that are out of date; write build/DATA/index.html and figures/DATA/
	"$(BIN)/windcomp" reproduce --data "$(DATA)" --out "build/$(DATA)" --gallery "figures/$(DATA)" --update

gallery: ## rebuild the committed gallery from real wind
	for name in $(GALLERY); do $(MAKE) DATA=$$name || exit 1; done

$(READY): pyproject.toml requirements.txt
ifeq ($(CHOSEN),)
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.11")'
	test -x .venv/bin/pip || $(PYTHON) -m venv .venv
	"$(BIN)/python" -m pip install --quiet -r requirements.txt
endif
	"$(BIN)/python" -m pip install --quiet -e '.[dask,zarr,dev]'
	@touch "$@"

# Each lower bound becomes a pin, so that one which cannot be installed fails and is not passed over.
$(LOWEST)/pins.txt: pyproject.toml
	$(PYTHON) -m venv --clear $(LOWEST)
	grep -oE '"[a-z0-9-]+>=[^"]+"' pyproject.toml | tr -d '"' | sed 's/>=/==/' > $@
	$(LOWEST)/bin/python -m pip install -r $@ -e '.[dask,zarr,dev]'

# xclim and windkit bring PyArrow and Bottleneck, which would change how pandas and xarray work.
$(PEERS)/.done: pyproject.toml requirements.txt requirements-bench.txt
	"$(BIN)/python" -m venv --clear $(PEERS)
	$(PEERS)/bin/python -m pip install --quiet -c requirements.txt -r requirements-bench.txt -e .
	@touch $@

test: $(READY) ## run the quick tests
	"$(BIN)/python" -m pytest -m "not slow" $(TESTS)

test-all: $(READY) ## run the slow tests too; with WINDCOMP_DATA set, also those on real records
	"$(BIN)/python" -m pytest $(TESTS)

test-lowest: $(LOWEST)/pins.txt ## run them all on the lowest versions that pyproject.toml allows
	$(LOWEST)/bin/python -m pytest $(TESTS)

lint: $(READY) ## check style and types
	"$(BIN)/ruff" check .
	"$(BIN)/ruff" format --check .
	"$(BIN)/mypy"
	"$(BIN)/python" -m pytest -q tests/style

lab: $(READY) ## open the notebooks in JupyterLab
	PATH="$$(cd "$(BIN)" && pwd):$$PATH" jupyter lab $(if $(filter 0,$(shell id -u)),--allow-root) notebooks

bench: $(READY) ## measure speed, memory and accuracy; ONLY="fit reading" picks some
	$(if $(filter xclim windkit,$(or $(ONLY),xclim)),-$(MAKE) $(PEERS)/.done)
	PEERS_PYTHON=$(PEERS)/bin/python "$(BIN)/python" -m benchmarks $(ONLY)

clean: ## remove build/
	rm -rf build

help: ## list these targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / {printf "make %-12s %s\n", $$1, $$2}' Makefile
	@echo 'make DATA=knmi-2011-2024   the same as all, on a named dataset'
	@echo 'make test TESTS="tests/records -k gust"   only these tests; also for test-lowest'
