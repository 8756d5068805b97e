{{- $monitor := .Values.server.serviceMonitor }}
{{- if and .Values.server.enabled $monitor.enabled }}
apiVersion: monitoring.coreos.com/v1
kind: ServiceMonitor
metadata:
  name: {{ .Release.Name }}-server
  namespace: {{ .Release.Namespace | quote }}
  labels: {{ merge (dict) $monitor.labels (include "lading.labels" . | fromYaml) | toJson }}
spec:
  selector:
    matchLabels:
      {{- include "lading.serverSelector" . | nindent 6 }}
  endpoints:
    - port: http
      path: /metrics
      interval: {{ $monitor.interval }}
      authorization:
        credentials: {name: {{ quote $monitor.token.secret }}, key: {{ quote $monitor.token.key }}}
{{- end }}
