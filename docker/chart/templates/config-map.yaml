apiVersion: v1
kind: ConfigMap
metadata:
  {{- include "lading.metadata" (list . "") | nindent 2 }}
data:
  {{- include "lading.variables" .Values.config | nindent 2 }}
