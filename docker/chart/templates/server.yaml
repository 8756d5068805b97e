{{- if .Values.server.enabled }}
{{- $server := .Values.server }}
apiVersion: v1
kind: ConfigMap
metadata:
  {{- include "lading.metadata" (list . "-server") | nindent 2 }}
data:
  {{- include "lading.variables" $server.config | nindent 2 }}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  {{- include "lading.metadata" (list . "-server") | nindent 2 }}
spec:
  replicas: {{ $server.replicas }}
  strategy:
    rollingUpdate: {maxSurge: 1, maxUnavailable: 0}
  selector:
    matchLabels:
      {{- include "lading.serverSelector" . | nindent 6 }}
  template:
    metadata:
      labels: {{ merge (include "lading.serverSelector" . | fromYaml) $server.podLabels | toJson }}
      {{- /* A change of the variables replaces the pods. */}}
      {{- $checksum := list .Values.config $server.config | toJson | sha256sum }}
      annotations: {{ merge (dict "checksum/config" $checksum) $server.podAnnotations | toJson }}
    spec:
      {{- include "lading.pod" (list . $server) | nindent 6 }}
      terminationGracePeriodSeconds: {{ add $server.shutdownDelaySeconds 45 }}
      containers:
        - name: server
          {{- include "lading.container" (list . $server "-server") | nindent 10 }}
          args: [serve, --host=0.0.0.0, --port=8090]
          ports:
            - {name: http, containerPort: 8090}
          env:
            - {name: LADING_SHUTDOWN_DELAY, value: {{ $server.shutdownDelaySeconds }}s}
          resources: {{ toJson $server.resources }}
          # A restart would not fix the database, so only readiness depends on it.
          readinessProbe:
            httpGet: {path: /health/ledger, port: http}
            timeoutSeconds: 10
          startupProbe:
            httpGet: {path: /, port: http}
            periodSeconds: 2
            failureThreshold: 300
          livenessProbe:
            httpGet: {path: /, port: http}
            timeoutSeconds: 10
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
      volumes:
        - {name: tmp, emptyDir: {}}
---
apiVersion: v1
kind: Service
metadata:
  {{- include "lading.metadata" (list . "-server") | nindent 2 }}
    app.kubernetes.io/component: server
  annotations: {{ toJson $server.service.annotations }}
spec:
  type: {{ $server.service.type }}
  selector:
    {{- include "lading.serverSelector" . | nindent 4 }}
  ports:
    - {name: http, port: 8090, targetPort: http}
{{- if gt (int $server.replicas) 1 }}
---
# With one replica, a budget would stop every drain of its node.
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  {{- include "lading.metadata" (list . "-server") | nindent 2 }}
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      {{- include "lading.serverSelector" . | nindent 6 }}
{{- end }}
{{- end }}
