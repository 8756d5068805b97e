# SeaweedFS, a real store that speaks S3, for `make test-clouds`.

SEAWEEDFS := $(SERVERS)/seaweedfs

.PHONY: seaweedfs

## Fetch SeaweedFS from conda-forge. Needs micromamba.
seaweedfs: $(SEAWEEDFS)/bin/weed

cloud-emulators: seaweedfs

$(SEAWEEDFS)/bin/weed:
	@command -v micromamba > /dev/null || \
	  { echo 'Cannot install SeaweedFS from conda-forge: micromamba is not on the PATH.' >&2; exit 1; }
	micromamba create --quiet --yes --prefix '$(CURDIR)/$(SEAWEEDFS)' \
	  --override-channels --channel conda-forge seaweedfs=4.18
