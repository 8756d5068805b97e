MVN ?= mvn -B -ntp

.DEFAULT_GOAL := build
.PHONY: help build test test-quick test-one test-clouds air-quality cloud-bill format clean

# $(call conda_install,FOLDER,PACKAGES)
conda_install = @command -v micromamba > /dev/null || \
  { echo 'Cannot install $(2) from conda-forge: micromamba is not on the PATH.' >&2; exit 1; }; \
  micromamba create --quiet --yes --prefix '$(CURDIR)/$(1)' --override-channels --channel conda-forge $(2)

include tests/python.mk

## List the targets.
help:
	@awk '/^## / { text = substr($$0, 4); next } \
	  text && sub(/:.*/, "") { printf "  %-15s %s\n", $$0, text } { text = "" }' $(MAKEFILE_LIST)

## Compile and package. ./lading does this by itself when the code has changed.
build:
	$(MVN) -q package -Dmaven.test.skip

## Run the Java tests, their linters, the coverage check and the examples.
test: test-servers
	$(MVN) -Pchecks clean verify -DexcludedGroups=cloud-emulators
	$(TOOLS)/pytest examples/air-quality/tests
	$(TOOLS)/pytest examples/cloud-bill/tests
	@echo 'The tests against SeaweedFS and the Azure and Google emulators did not run here. Run: make test-clouds'

## Run the Java tests that are not tagged as slow, in about two minutes.
test-quick:
	$(MVN) test -DexcludedGroups='slow | cloud-emulators'

## Run one Java test class or method: TEST=CsvReaderTest, or TEST='CsvReaderTest#name'.
test-one: $(if $(TEST),test-servers)
	$(if $(TEST),,$(error Name the test, for example: make test-one TEST=CsvReaderTest))
	$(MVN) -pl tasks test -Dtest='$(TEST)'

## Run the Java tests against Azurite, fake-gcs-server and SeaweedFS. Needs Node.js, Go 1.21+ and micromamba.
test-clouds: test-servers cloud-emulators
	$(MVN) test -Dgroups=cloud-emulators

## Run a worked example: readings in an S3 bucket become a silver table under .lading.
air-quality: $(VENV)/tools/installed
	$(TOOLS)/python examples/air-quality/demo.py

## Run a worked example: thirty days of an AWS bill, with the table's total checked on each day.
cloud-bill:
	python3 examples/cloud-bill/demo.py

## Format the Java sources.
format:
	$(MVN) -q -Pchecks -pl tasks spotless:apply

## Delete what Maven has built.
clean:
	$(MVN) -q clean

include tasks/dist.mk docker/image.mk web/web.mk tests/servers/servers.mk tests/chaos/chaos.mk \
  tests/airflow/airflow.mk tests/bench/bench.mk tests/upgrade/upgrade.mk tests/seaweedfs.mk tests/model.mk \
  tests/fuzz.mk
