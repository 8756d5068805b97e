# The calls that Lading's Airflow tasks make, in this namespace alone.
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata:
  {{- include "lading.metadata" (list . "-pod-launcher") | nindent 2 }}
rules:
  - apiGroups: [""]
    resources: [pods]
    verbs: [create, get, list, watch, patch, delete]
  - apiGroups: [""]
    resources: [pods/log]
    verbs: [get]
  - apiGroups: [""]
    resources: [events]
    verbs: [list]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata:
  {{- include "lading.metadata" (list . "-pod-launcher") | nindent 2 }}
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: Role
  name: {{ .Release.Name }}-pod-launcher
subjects: {{ toJson .Values.airflow.subjects }}
