{{- define "stowage.name" -}}
{{- if contains "stowage" .Release.Name }}{{ .Release.Name }}{{ else }}{{ .Release.Name }}-stowage{{ end }}
{{- end }}

{{- define "stowage.selector" -}}
app.kubernetes.io/name: stowage
app.kubernetes.io/instance: {{ .Release.Name | quote }}
{{- end }}

{{- define "stowage.labels" -}}
{{ include "stowage.selector" . }}
app.kubernetes.io/version: {{ .Chart.AppVersion | quote }}
{{- end }}

{{/* The metadata of an object that is named after the release and lies in its namespace. */}}
{{- define "stowage.metadata" -}}
name: {{ include "stowage.name" . }}
namespace: {{ .Release.Namespace | quote }}
labels:
  {{- include "stowage.labels" . | nindent 2 }}
{{- end }}

{{/* Binds a role to the operator. Takes root, kind and name; with a namespace it holds only there. */}}
{{- define "stowage.binding" -}}
apiVersion: rbac.authorization.k8s.io/v1
kind: {{ if .namespace }}RoleBinding{{ else }}ClusterRoleBinding{{ end }}
metadata:
  name: {{ .name }}
  {{- with .namespace }}
  namespace: {{ . | quote }}
  {{- end }}
  labels:
    {{- include "stowage.labels" .root | nindent 4 }}
roleRef: {apiGroup: rbac.authorization.k8s.io, kind: {{ .kind }}, name: {{ .name }}}
subjects:
  - {kind: ServiceAccount, name: {{ include "stowage.name" .root }}, namespace: {{ .root.Release.Namespace | quote }}}
{{- end }}
