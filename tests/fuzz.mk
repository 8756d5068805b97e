# Fuzzing the parsers with Jazzer. The targets are in FuzzTargets.java.

FUZZ ?= json csv aligned logs values bytes
FUZZ_SECONDS ?= 600
JAZZER_VERSION := 0.30.0
SANITIZERS := com.code_intelligence.jazzer.sanitizers

.PHONY: fuzz fuzz-classes

## Fuzz each parser for ten minutes. FUZZ='json csv' picks some, and make -j2 runs two at once.
fuzz: $(FUZZ:%=fuzz-target-%)

fuzz-target-%: fuzz-classes
	mkdir -p tasks/target/fuzz/$*/corpus
	cd tasks && java @src/main/jvm/jvm.options -Xmx2g -Dlading.log.level=off \
	  -cp "target/test-classes:target/classes:$$(cat target/test-classpath):target/fuzz/*" \
	  com.code_intelligence.jazzer.Jazzer --target_class=io.lading.fuzz.FuzzTargets \
	  --target_args='$* target/fuzz/$*/corpus' --instrumentation_includes='io.lading.**' \
	  --disabled_hooks=$(SANITIZERS).RegexRoadblocks:$(SANITIZERS).RegexInjection \
	  --reproducer_path=target/fuzz/$* -artifact_prefix=target/fuzz/$*/ \
	  -max_total_time=$(FUZZ_SECONDS) -timeout=20 -print_final_stats=1 target/fuzz/$*/corpus \
	  > target/fuzz/$*.log 2>&1 || { tail -n 60 target/fuzz/$*.log; exit 1; }
	@echo "$*: $$(grep '^Done' tasks/target/fuzz/$*.log)"

fuzz-classes: model-classes
	for jar in jazzer jazzer-api; do \
	  $(MVN) -q --non-recursive dependency:copy -DoutputDirectory=tasks/target/fuzz \
	    -Dartifact=com.code-intelligence:$$jar:$(JAZZER_VERSION) || exit; \
	done
