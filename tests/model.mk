# The long forms of ModelTest.

MODEL_FAULTS ?= 10000
MODEL_SEED ?= 0
MODEL_JAVA = cd tasks && SPARK_LOCAL_IP=127.0.0.1 java @src/main/jvm/jvm.options -Xmx3g -Dlading.log.level=off \
  -Dlading.test.fork=model -cp target/test-classes:target/classes:$$(cat target/test-classpath)

.PHONY: model model-bugs model-classes

## Compare the loader with the reference model: MODEL_FAULTS=10000 MODEL_SEED=0, or HISTORY=FILE to replay one.
model: model-classes
	$(MODEL_JAVA) io.lading.model.ModelSearch $(if $(HISTORY),'$(abspath $(HISTORY))',$(MODEL_SEED) $(MODEL_FAULTS))

## Plant bugs in the loader, one at a time, and have the model find each. BUGS=NAME picks some.
model-bugs: model-classes
	$(MODEL_JAVA) io.lading.model.PlantedBugSearch $(BUGS)

model-classes:
	$(MVN) -q -pl tasks test-compile dependency:build-classpath -Dmdep.outputFile=target/test-classpath
