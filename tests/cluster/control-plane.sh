# The certificates, etcd, the API server, the controllers and the scheduler.
# shellcheck shell=bash

NEW_KEY=(-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 30)

create_certificates() {
  mkdir --mode=700 pki
  openssl req -x509 "${NEW_KEY[@]}" -subj /CN=test-ca -keyout pki/ca.key -out pki/ca.crt 2> /dev/null
  openssl ecparam -name prime256v1 -genkey -noout -out pki/service-accounts.key
  create_identity admin /O=system:masters/CN=admin
  create_identity apiserver /O=system:masters/CN=kube-apiserver
  create_identity controller /CN=system:kube-controller-manager
  create_identity scheduler /CN=system:kube-scheduler
  create_identity proxy /CN=system:kube-proxy
  create_identity kubelet /O=system:nodes/CN=system:node:node
}

create_identity() {
  openssl req -x509 "${NEW_KEY[@]}" -CA pki/ca.crt -CAkey pki/ca.key -subj "$2" \
    -keyout "pki/$1.key" -out "pki/$1.crt" -addext basicConstraints=CA:FALSE \
    -addext "subjectAltName=DNS:node,DNS:kubernetes.default.svc,IP:$NODE_IP,IP:$API_SERVICE_IP" 2> /dev/null
  install --mode=600 /dev/stdin "$1.kubeconfig" << YAML
apiVersion: v1
kind: Config
current-context: test
contexts: [{name: test, context: {cluster: test, user: $1}}]
clusters: [{name: test, cluster: {server: "https://$NODE_IP:6443", certificate-authority: "$STATE/pki/ca.crt"}}]
users: [{name: $1, user: {client-certificate: "$STATE/pki/$1.crt", client-key: "$STATE/pki/$1.key"}}]
YAML
}

start_api_server() {
  start etcd etcd --data-dir etcd --unsafe-no-fsync --log-level warn \
    --listen-client-urls http://127.0.0.1:2379 --advertise-client-urls http://127.0.0.1:2379 \
    --listen-peer-urls http://127.0.0.1:2380
  start apiserver kube-apiserver --etcd-servers=http://127.0.0.1:2379 \
    --bind-address="$NODE_IP" --advertise-address="$NODE_IP" --service-cluster-ip-range="$SERVICE_CIDR" \
    --authorization-mode=Node,RBAC --enable-admission-plugins=NodeRestriction \
    --client-ca-file=pki/ca.crt --tls-cert-file=pki/apiserver.crt --tls-private-key-file=pki/apiserver.key \
    --kubelet-client-certificate=pki/apiserver.crt --kubelet-client-key=pki/apiserver.key \
    --kubelet-certificate-authority=pki/ca.crt --kubelet-preferred-address-types=InternalIP \
    --service-account-issuer=https://kubernetes.default.svc \
    --service-account-key-file=pki/service-accounts.key \
    --service-account-signing-key-file=pki/service-accounts.key
}

start_controllers() {
  await 'the API server' kubectl get --raw /readyz
  # On a busy machine, the kubelet may report late.
  start controller kube-controller-manager --kubeconfig=controller.kubeconfig \
    --leader-elect=false --secure-port=0 --node-monitor-grace-period=5m \
    --use-service-account-credentials --service-account-private-key-file=pki/service-accounts.key \
    --root-ca-file=pki/ca.crt --flex-volume-plugin-dir=/var/lib/kubelet/volume-plugins
  start scheduler kube-scheduler --kubeconfig=scheduler.kubeconfig --leader-elect=false --secure-port=0
}
