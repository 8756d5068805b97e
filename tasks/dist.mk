.PHONY: dist test-dist

## Build the package, which needs only Java, as dist/lading-VERSION.tar.gz.
dist:
	rm -f dist/lading-*.tar.gz
	$(MVN) -q -Pdist package -Dmaven.test.skip
	@ls dist/lading-*.tar.gz

## Test the package and a fresh clone, each from another folder. Needs Git.
test-dist: dist .venv/tools/installed
	$(TOOLS)/pytest tests/install $(PYTEST)
