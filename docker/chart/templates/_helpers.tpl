{{- define "lading.labels" -}}
app.kubernetes.io/name: lading
app.kubernetes.io/instance: {{ .Release.Name | quote }}
app.kubernetes.io/managed-by: {{ .Release.Service }}
{{- end }}

{{- define "lading.serverSelector" -}}
app.kubernetes.io/name: lading
app.kubernetes.io/instance: {{ .Release.Name | quote }}
app.kubernetes.io/component: server
{{- end }}

{{- define "lading.serviceAccount" -}}
{{ .Values.serviceAccount.name | default .Release.Name | quote }}
{{- end }}

{{/* An object's name and labels. Takes the root context and the suffix of the name. */}}
{{- define "lading.metadata" -}}
{{- $root := index . 0 -}}
name: {{ print $root.Release.Name (index . 1) | quote }}
namespace: {{ $root.Release.Namespace | quote }}
labels:
  {{- include "lading.labels" $root | nindent 2 }}
{{- end }}

{{/* A ConfigMap's data. toJson keeps a large number from being written as 1e+06. */}}
{{- define "lading.variables" -}}
{{- $data := dict }}
{{- range $name, $value := . }}
{{- $_ := set $data $name (ternary $value (toJson $value) (kindIs "string" $value)) }}
{{- end }}
{{- toYaml $data }}
{{- end }}

{{/* What the pods of the server and the watchers share. Takes the root context and their values. */}}
{{- define "lading.pod" -}}
{{- $root := index . 0 -}}
{{- $own := index . 1 -}}
serviceAccountName: {{ include "lading.serviceAccount" $root }}
automountServiceAccountToken: {{ $root.Values.spark.enabled }}
{{- with $root.Values.imagePullSecrets }}
imagePullSecrets:
  {{- range . }}
  - name: {{ quote . }}
  {{- end }}
{{- end }}
enableServiceLinks: false
nodeSelector: {{ $own.nodeSelector | default dict | toJson }}
tolerations: {{ $own.tolerations | default list | toJson }}
affinity: {{ $own.affinity | default dict | toJson }}
securityContext:
  runAsNonRoot: true
  runAsUser: 1000
  runAsGroup: 1000
  fsGroup: 1000
  seccompProfile: {type: RuntimeDefault}
{{- end }}

{{/* The same for their containers. It also takes the suffix of their own ConfigMap's name. */}}
{{- define "lading.container" -}}
{{- $root := index . 0 -}}
{{- $own := index . 1 -}}
image: {{ required "Name the image that you pushed: --set image=REGISTRY/lading:0.1.0" $root.Values.image | quote }}
imagePullPolicy: {{ $root.Values.imagePullPolicy }}
envFrom:
  - configMapRef: {name: {{ quote $root.Release.Name }}}
  - configMapRef: {name: {{ print $root.Release.Name (index . 2) | quote }}}
  {{- range concat $root.Values.existingSecrets ($own.existingSecrets | default list) }}
  - secretRef: {name: {{ quote . }}}
  {{- end }}
securityContext:
  allowPrivilegeEscalation: false
  capabilities: {drop: [ALL]}
  readOnlyRootFilesystem: true
{{- end }}
