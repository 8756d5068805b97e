{{- range $name, $watcher := .Values.watchers }}
{{- $suffix := print "-watch-" $name }}
{{- $selector := dict "app.kubernetes.io/name" "lading" "app.kubernetes.io/instance" $.Release.Name "app.kubernetes.io/component" (print "watch-" $name) }}
{{- $resources := $watcher.resources | default (dict "requests" (dict "cpu" "250m" "memory" "2Gi") "limits" (dict "cpu" "2" "memory" "2Gi")) }}
---
apiVersion: v1
kind: ConfigMap
metadata:
  {{- include "lading.metadata" (list $ $suffix) | nindent 2 }}
data:
  {{- include "lading.variables" ($watcher.config | default dict) | nindent 2 }}
{{- with $watcher.spec }}
---
apiVersion: v1
kind: ConfigMap
metadata:
  {{- include "lading.metadata" (list $ (print "-spec-" $name)) | nindent 2 }}
data:
  spec.json: {{ merge (dict "name" $watcher.ingestion) . | toJson | quote }}
{{- end }}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  {{- include "lading.metadata" (list $ $suffix) | nindent 2 }}
spec:
  # Two watchers of one ingestion are safe, so a rollout may overlap them. More would only share the work.
  replicas: 1
  selector:
    matchLabels: {{ toJson $selector }}
  template:
    metadata:
      labels: {{ merge (deepCopy $selector) ($watcher.podLabels | default dict) | toJson }}
      {{- $checksum := list $.Values.config $watcher | toJson | sha256sum }}
      annotations: {{ merge (dict "checksum/config" $checksum) ($watcher.podAnnotations | default dict) | toJson }}
    spec:
      {{- include "lading.pod" (list $ $watcher) | nindent 6 }}
      {{- if $watcher.spec }}
      initContainers:
        - name: apply
          {{- include "lading.container" (list $ $watcher $suffix) | nindent 10 }}
          args: [apply, /spec/spec.json]
          resources: {{ toJson $resources }}
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
            - {name: spec, mountPath: /spec}
      {{- end }}
      containers:
        - name: watcher
          {{- include "lading.container" (list $ $watcher $suffix) | nindent 10 }}
          args:
            - run
            - {{ quote $watcher.ingestion }}
            - --watch
            {{- with $watcher.interval }}
            - --interval={{ . }}
            {{- end }}
            {{- with $watcher.settle }}
            - --settle={{ . }}
            {{- end }}
          resources: {{ toJson $resources }}
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
      volumes:
        - {name: tmp, emptyDir: {}}
        {{- if $watcher.spec }}
        - {name: spec, configMap: {name: {{ print $.Release.Name "-spec-" $name | quote }}}}
        {{- end }}
{{- end }}
