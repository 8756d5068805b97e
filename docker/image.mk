.PHONY: image lint-manifests

## Build the image as tasks/target/jib-image.tar. BASE=local needs no registry; PUSH=NAME pushes.
image:
	MVN='$(MVN)' docker/build-image

## Check the manifests, the Compose file, the OpenAPI document and the alert rules. Needs promtool.
lint-manifests: $(VENV)/tools/installed
	mkdir -p docker/target
	$(TOOLS)/kubectl kustomize docker/kubernetes > docker/target/manifests.yaml
	$(TOOLS)/kubernetes-validate --strict docker/target/manifests.yaml docker/kubernetes/*secret.template.yaml
	$(TOOLS)/check-jsonschema --builtin-schema vendor.compose-spec docker/compose.yaml
	$(TOOLS)/openapi-spec-validator tasks/src/main/resources/io/lading/api/openapi.yaml
	promtool test rules docker/prometheus/rules.test.yaml
