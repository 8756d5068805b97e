{{- if .Values.spark.enabled }}
# Spark creates the executors' pods and a ConfigMap, and deletes all four kinds by label when it stops.
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata:
  {{- include "lading.metadata" (list . "-spark-driver") | nindent 2 }}
rules:
  - apiGroups: [""]
    resources: [pods, configmaps, services, persistentvolumeclaims]
    verbs: [create, get, list, watch, patch, delete, deletecollection]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata:
  {{- include "lading.metadata" (list . "-spark-driver") | nindent 2 }}
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: Role
  name: {{ .Release.Name }}-spark-driver
subjects:
  - kind: ServiceAccount
    name: {{ include "lading.serviceAccount" . }}
    namespace: {{ .Release.Namespace | quote }}
{{- end }}
