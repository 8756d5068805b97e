# The kubelet, and what makes Services work: kube-proxy and DNS.
# shellcheck shell=bash

start_kubelet() {
  cat > kubelet.yaml << YAML
apiVersion: kubelet.config.k8s.io/v1beta1
kind: KubeletConfiguration
containerRuntimeEndpoint: unix:///run/containerd/containerd.sock
address: $NODE_IP
tlsCertFile: "$STATE/pki/kubelet.crt"
tlsPrivateKeyFile: "$STATE/pki/kubelet.key"
authentication: {x509: {clientCAFile: "$STATE/pki/ca.crt"}}
cgroupDriver: cgroupfs
cgroupRoot: /$CGROUP
failCgroupV1: false
failSwapOn: false
# Root may lack CAP_SYS_RESOURCE, so the kubelet asks for no lower OOM score and no more files than it has.
oomScoreAdj: 0
maxOpenFiles: $(ulimit -Hn)
# The machine's memory and disk are not the cluster's to manage.
evictionHard: {memory.available: "0%", nodefs.available: "0%", nodefs.inodesFree: "0%", imagefs.available: "0%", imagefs.inodesFree: "0%"}
imageGCHighThresholdPercent: 100
makeIPTablesUtilChains: false
volumePluginDir: /var/lib/kubelet/volume-plugins
resolvConf: "$STATE/resolv.conf"
clusterDNS: [$NODE_IP]
clusterDomain: cluster.local
YAML
  start kubelet kubelet --config=kubelet.yaml --kubeconfig=kubelet.kubeconfig --node-ip="$NODE_IP"
}

start_proxy() {
  cat > proxy.yaml << YAML
apiVersion: kubeproxy.config.k8s.io/v1alpha1
kind: KubeProxyConfiguration
clientConnection: {kubeconfig: "$STATE/proxy.kubeconfig"}
mode: nftables
clusterCIDR: $POD_CIDR
oomScoreAdj: 0
# Zeros leave the machine's conntrack table as it is.
conntrack: {maxPerCore: 0, min: 0, tcpEstablishedTimeout: 0s, tcpCloseWaitTimeout: 0s}
YAML
  start proxy env LD_LIBRARY_PATH="$DEBIAN_LIBRARIES" kube-proxy --config=proxy.yaml
}

# It knows the cluster's Services, and forwards no other name.
start_dns() {
  cat > Corefile << CONFIG
cluster.local {
  bind $NODE_IP
  kubernetes {
    kubeconfig "$STATE/admin.kubeconfig" test
  }
}
CONFIG
  start dns coredns -conf Corefile
}
