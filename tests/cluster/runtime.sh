# The image registry and the container runtime.
# shellcheck shell=bash

start_registry() {
  cat > registry.yaml << YAML
version: 0.1
log: {level: warn, accesslog: {disabled: true}}
storage: {filesystem: {rootdirectory: "$STATE/registry"}}
http: {addr: "$REGISTRY"}
YAML
  start registry docker-registry serve registry.yaml
}

start_containerd() {
  # Every image is looked up in the cluster's registry and nowhere else. Without a [host] table,
  # containerd 1.6 ignores this file and asks the registry in the image's name.
  mkdir -p certs.d/{_default,docker.io}
  tee certs.d/{_default,docker.io}/hosts.toml > /dev/null << TOML
server = "http://$REGISTRY"
[host."http://$REGISTRY"]
  capabilities = ["pull", "resolve"]
TOML
  cat > containerd.toml << TOML
version = 2
root = "$STATE/containerd"
state = "/run/containerd"
# The first would create /opt/containerd on the machine.
disabled_plugins = ["io.containerd.internal.v1.opt", "io.containerd.snapshotter.v1.aufs", "io.containerd.snapshotter.v1.btrfs"]
[plugins."io.containerd.grpc.v1.cri"]
  sandbox_image = "localhost/pause:local"
  # Root may lack CAP_SYS_RESOURCE, and then cannot give a container a lower OOM score than its own.
  restrict_oom_score_adj = true
  disable_apparmor = true
  containerd.snapshotter = "overlayfs"
  cni = {bin_dir = "$DEBIAN/usr/lib/cni", conf_dir = "$STATE/cni"}
  registry.config_path = "$STATE/certs.d"
TOML
  start containerd containerd --config containerd.toml
  await containerd ctr version
  (import_pause_image)
}

# The container that holds a pod's namespaces: BusyBox, asleep.
import_pause_image() {
  install -D "$DEBIAN/bin/busybox" pause/root/sleep
  cd pause || exit
  tar -C root --owner=0 --group=0 --mode=755 --mtime=@0 -cf layer.tar .
  cat > config.json << JSON
{"os": "linux", "architecture": "$(dpkg --print-architecture)",
 "config": {"User": "65535:65535", "Entrypoint": ["/sleep", "2147483647"]},
 "rootfs": {"type": "layers", "diff_ids": ["sha256:$(sha256sum < layer.tar | cut -c-64)"]}}
JSON
  echo '[{"Config": "config.json", "RepoTags": ["localhost/pause:local"], "Layers": ["layer.tar"]}]' > manifest.json
  tar -c manifest.json config.json layer.tar | ctr --namespace k8s.io images import -
}
