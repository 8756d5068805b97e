.PHONY: test-upgrade

## Upgrade from each release, and check that nothing it offered has gone. Needs Git's history.
test-upgrade: $(VENV)/tools/installed
	$(TOOLS)/pytest tests/upgrade $(PYTEST)
