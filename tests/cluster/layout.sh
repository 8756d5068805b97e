# Where the test cluster's programs, data and addresses are. The other scripts source this file.
# shellcheck shell=bash disable=SC2034

SCRIPTS=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
TARGET=$SCRIPTS/target
CONDA=$TARGET/conda
DEBIAN=$TARGET/debian
DEBIAN_LIBRARIES=$DEBIAN/usr/lib/$(uname -m)-linux-gnu
STATE=$TARGET/state
# One for each checkout.
CGROUP=lading-cluster-$(cksum <<< "$SCRIPTS" | cut -d ' ' -f 1)

# These addresses exist only in the cluster's network namespace, which has no link to any other.
NODE_IP=10.77.0.1
POD_CIDR=10.77.0.0/24
SERVICE_CIDR=10.78.0.0/24
API_SERVICE_IP=10.78.0.1
REGISTRY=127.0.0.1:5000

export PATH=$PATH:$CONDA/bin:$DEBIAN/usr/bin:$DEBIAN/usr/sbin:/usr/sbin
