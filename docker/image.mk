CLIENTS := $(VENV)/kubernetes/bin

.PHONY: image lint-manifests

## Build the image as tasks/target/jib-image.tar. BASE=local needs no registry; PUSH=NAME pushes.
image:
	MVN='$(MVN)' docker/build-image

## Check the chart, the manifests, the Compose file, the OpenAPI document and the alert rules. Needs promtool.
lint-manifests: $(VENV)/tools/installed $(CLIENTS)/helm
	mkdir -p docker/target
	$(CLIENTS)/helm lint --strict docker/chart --set image=lading
	$(CLIENTS)/helm lint --strict docker/chart --values tests/airflow/every-chart-value.yaml
	$(CLIENTS)/helm template lading docker/chart --values tests/airflow/every-chart-value.yaml \
	  --set server.serviceMonitor.enabled=false > docker/target/chart.yaml
	$(CLIENTS)/kubectl kustomize docker/kubernetes > docker/target/manifests.yaml
	$(TOOLS)/kubernetes-validate --strict docker/target/*.yaml docker/kubernetes/*secret.template.yaml
	$(TOOLS)/check-jsonschema --builtin-schema vendor.compose-spec docker/compose.yaml
	$(TOOLS)/openapi-spec-validator tasks/src/main/resources/io/lading/api/openapi.yaml
	promtool test rules docker/prometheus/rules.test.yaml

$(CLIENTS)/helm:
	$(call conda_install,$(VENV)/kubernetes,kubernetes-client=1.34.3 kubernetes-helm=4.2.0)
