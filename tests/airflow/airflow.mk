# The tests of the Airflow DAGs, and the Kubernetes that they run on.

AIRFLOW ?= 3
PORT ?= 8080
# Another cluster than the project's own: CLUSTER='--kubeconfig=FILE --image=NAME --host-address=IP'
CLUSTER ?=

ifeq ($(findstring --kubeconfig,$(CLUSTER) $(PYTEST)),)
ON_CLUSTER := tests/cluster/cluster run tests/cluster/with-image
test-airflow airflow: cluster
endif

.PHONY: test-airflow airflow cluster test-image

## Test the DAGs and the chart with Airflow 2 and 3 on Kubernetes. Needs PostgreSQL, micromamba and root.
test-airflow: $(VENVS) $(CLIENTS)/helm test-image
	$(ON_CLUSTER) $(TOOLS)/pytest tests/airflow --numprocesses 2 --dist loadgroup $(PYTEST) $(CLUSTER)

## Start Airflow on Kubernetes with sample files, to click through. AIRFLOW=2 starts Airflow 2.
airflow: $(VENV)/airflow$(AIRFLOW)/installed $(VENV)/tools/installed $(CLIENTS)/helm test-image
	FORWARD=$(PORT) PYTHONPATH=tests $(ON_CLUSTER) \
	  $(TOOLS)/python -m harness.playground --version=$(AIRFLOW) --port=$(PORT) $(CLUSTER)

## Download the programs of the single-node test cluster. Needs Debian and micromamba.
cluster: tests/cluster/target/installed

tests/cluster/target/installed: tests/cluster/install
	tests/cluster/install

# The tests read the image's configuration from the archive. The local base needs no registry.
test-image:
	$(MAKE) --no-print-directory image BASE=local
