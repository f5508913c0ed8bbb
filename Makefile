PYTHON ?= python3
PROFILE ?= quick
BIN := .venv/bin
READY := .venv/.ready
INSTALL := $(BIN)/python -m pip install --quiet --constraint constraints.txt
# `make setup TORCH=cpu` takes PyTorch's CPU build from here.
TORCH_INDEX ?= https://download.pytorch.org/whl/cpu
RUN_FLAGS := $(if $(SCHEDULER),--scheduler $(SCHEDULER)) $(if $(JOBS),--jobs $(JOBS)) $(FLAGS)

.PHONY: setup reproduce figures verify test

setup: $(READY)

$(READY): pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.11")'
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(if $(filter cpu,$(TORCH)),$(INSTALL) --no-deps torch --index-url $(TORCH_INDEX))
	$(INSTALL) --editable '.[all,dev]'
	touch $@

reproduce: $(READY)
	$(BIN)/python runners/reproduce.py --profile $(PROFILE) $(RUN_FLAGS)

figures: $(READY)
	$(BIN)/phoenics-report

verify: $(READY)
	$(BIN)/python runners/verify.py

# The tests start many processes, each of which would compile its imports again without bytecode.
test: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache --no-logo
	$(BIN)/mypy
	PYTHONDONTWRITEBYTECODE= $(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadgroup -q
