# Python's virtual environments, wheel, linters and pinned packages.

VENV := .venv
UV := $(VENV)/uv/bin/uv
TOOLS := $(VENV)/tools/bin
ENVIRONMENTS := airflow2 airflow3 tools
VENVS := $(ENVIRONMENTS:%=$(VENV)/%/installed)

.PHONY: wheel lint-python format-python pin-python

## Build the Python package of the DAGs, as a wheel in dist/.
wheel: $(VENV)/tools/installed
	$(TOOLS)/hatchling build --target wheel

## Run Ruff on all Python, and mypy on the DAGs and the examples.
lint-python: $(VENV)/airflow3/installed $(VENV)/tools/installed
	$(TOOLS)/ruff check .
	$(TOOLS)/ruff format --check .
	cd dags && ../$(TOOLS)/mypy --python-executable ../$(VENV)/airflow3/bin/python
	cd examples/air-quality && ../../$(TOOLS)/mypy
	cd examples/cloud-bill && ../../$(TOOLS)/mypy

## Format the Python.
format-python: $(VENV)/tools/installed
	$(TOOLS)/ruff check --fix-only .
	$(TOOLS)/ruff format .

## Pin tests/requirements/*.txt again after a change to the .in files.
pin-python: $(UV)
	for name in $(ENVIRONMENTS); do \
	  $(UV) pip compile --quiet --universal --python-version 3.11 --no-annotate \
	    --custom-compile-command 'make pin-python' \
	    tests/requirements/$$name.in --output-file tests/requirements/$$name.txt || exit; \
	done

$(UV):
	python3 -m venv $(VENV)/uv
	$(VENV)/uv/bin/pip install --quiet uv==0.13.8

$(VENV)/%/installed: tests/requirements/%.txt | $(UV)
	$(UV) venv --quiet --clear --python 3.11 $(@D)
	$(UV) pip sync --quiet --python $(@D) $<
	touch $@
