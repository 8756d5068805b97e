# The calls that KubernetesPodOperator makes, in this namespace alone.
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata:
  name: lading-pod-launcher
rules:
  - apiGroups: [""]
    resources: [pods]
    verbs: [create, get, list, watch, patch, delete]
  - apiGroups: [""]
    resources: [pods/log]
    verbs: [get]
  # Lading's tasks do not need this. An operator with Airflow's XCom sidecar does, as do the DAGs of
  # the first release. The WebSocket is a GET; newer clusters also require create for it.
  - apiGroups: [""]
    resources: [pods/exec]
    verbs: [get, create]
  - apiGroups: [""]
    resources: [events]
    verbs: [list]
