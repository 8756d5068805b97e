# What keeps the cluster apart from the machine that it runs on.
# shellcheck shell=bash

isolate_files() {
  hostname node
  mkdir var-lib var-log sysctl
  mount -t tmpfs tmpfs /run
  mount --bind var-lib /var/lib
  mount --bind var-log /var/log
  printf '127.0.0.1 localhost\n%s node\n' "$NODE_IP" > hosts
  echo "nameserver $NODE_IP" > resolv.conf
  mount --bind hosts /etc/hosts
  mount --bind resolv.conf /etc/resolv.conf
  # The kubelet would set these for the whole machine. Plain files take its writes instead.
  local key
  for key in vm/{overcommit_memory,panic_on_oom} kernel/{panic,panic_on_oops} kernel/keys/root_max{keys,bytes}; do
    cat "/proc/sys/$key" > "sysctl/${key##*/}"
    mount --bind "sysctl/${key##*/}" "/proc/sys/$key"
  done
  # unshare made every mount private, so these new peer groups do not include the machine's mounts.
  mount --make-rshared /
}

# All pods together get this much memory.
isolate_cgroups() {
  local root=/sys/fs/cgroup limit=12G hierarchy file
  if [[ -e $root/cgroup.controllers ]]; then
    mkdir "$root/$CGROUP"
    echo $limit > "$root/$CGROUP/memory.max"
    return
  fi
  for hierarchy in "$root"/*/; do
    mkdir -p "$hierarchy$CGROUP"
  done
  for file in cpuset.cpus cpuset.mems; do
    cat "$root/cpuset/$file" > "$root/cpuset/$CGROUP/$file"
  done
  echo $limit > "$root/memory/$CGROUP/memory.limit_in_bytes"
}

# One bridge, and no default route.
create_network() {
  ip link set lo up
  ip link add cni0 address 02:00:00:77:00:01 type bridge
  ip address add "$NODE_IP/24" dev cni0
  ip link set cni0 up
  ip route add "$SERVICE_CIDR" dev cni0
  mkdir cni
  cat > cni/10-bridge.conflist << JSON
{"cniVersion": "1.0.0", "name": "pods", "plugins": [{
  "type": "bridge", "bridge": "cni0", "isDefaultGateway": true, "ipMasq": false, "hairpinMode": true,
  "ipam": {"type": "host-local", "ranges": [[{"subnet": "$POD_CIDR", "gateway": "$NODE_IP"}]]}}]}
JSON
}
