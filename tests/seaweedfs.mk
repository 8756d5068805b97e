# SeaweedFS, a real store that speaks S3, for `make test-clouds`.

SEAWEEDFS := $(SERVERS)/seaweedfs

.PHONY: seaweedfs

## Fetch SeaweedFS from conda-forge. Needs micromamba.
seaweedfs: $(SEAWEEDFS)/bin/weed

cloud-emulators: seaweedfs

$(SEAWEEDFS)/bin/weed:
	$(call conda_install,$(SEAWEEDFS),seaweedfs=4.18)
