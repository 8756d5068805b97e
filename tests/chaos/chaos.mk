FAULTS ?= 200
SEED ?= 1

.PHONY: chaos

## Run the stages under kills, freezes, outages and a full disk. Needs Linux and PostgreSQL.
chaos: $(VENV)/tools/installed
	./lading --version
	$(TOOLS)/pytest tests/chaos/test_chaos.py --faults $(FAULTS) --seed $(SEED)
	unshare --mount $(if $(filter 0,$(shell id -u)),,--map-root-user) \
	  $(TOOLS)/pytest tests/chaos/test_full_disk.py
