# The servers that the Java tests start. Maven itself brings PostgreSQL and S3Proxy.

SERVERS := tests/servers/target
SERVERS_JAVA := tests/servers/src/main/java/org/apache/iceberg/rest/RestCatalogs.java

.PHONY: test-servers cloud-emulators

## Fetch the servers that `make test` starts: ElasticMQ, Iceberg's REST server and moto.
test-servers: $(SERVERS)/classpath $(VENV)/tools/installed

## Fetch Azurite and fake-gcs-server. Needs Node.js and Go.
cloud-emulators: $(SERVERS)/fake-gcs-server tests/servers/node_modules/installed

$(SERVERS)/classpath: pom.xml tests/servers/pom.xml $(SERVERS_JAVA)
	$(MVN) -q -f tests/servers compile dependency:build-classpath -Dmdep.outputFile=target/classpath
	touch $@

# Unoptimized, it compiles sooner.
$(SERVERS)/fake-gcs-server:
	GOBIN='$(CURDIR)/$(SERVERS)' CGO_ENABLED=0 \
	  go install -gcflags='all=-N -l' github.com/fsouza/fake-gcs-server@v1.56.1

tests/servers/node_modules/installed: tests/servers/package-lock.json
	cd tests/servers && npm ci --silent --ignore-scripts
	touch $@
