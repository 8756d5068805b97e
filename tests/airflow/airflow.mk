# The tests of the Airflow DAGs.

AIRFLOW ?= 3
# The tests need no registry.
TEST_BASE ?= local

.PHONY: test-airflow airflow test-image

## Test the DAGs on Airflow 2 and 3, with pods of the real image. Needs PostgreSQL and Podman.
test-airflow: $(VENVS) test-image
	$(TOOLS)/pytest tests/airflow --numprocesses 2 --dist loadgroup $(PYTEST)

## Start Airflow with sample files, to click through. AIRFLOW=2 starts Airflow 2.
airflow: $(VENV)/airflow$(AIRFLOW)/installed $(VENV)/tools/installed test-image
	cd tests && ../$(TOOLS)/python -m harness.playground $(AIRFLOW)

test-image:
	$(MAKE) --no-print-directory image BASE=$(TEST_BASE)
