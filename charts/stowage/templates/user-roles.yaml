{{- if .Values.rbac.aggregate -}}
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: {{ include "stowage.name" . }}-view
  labels:
    {{- include "stowage.labels" . | nindent 4 }}
    rbac.authorization.k8s.io/aggregate-to-view: "true"
rules:
  - apiGroups: [stowage.io]
    resources: [microservicetypes, microservicetypes/scale, microserviceapplications, deploymentplans, nodepools]
    verbs: [get, list, watch]
---
# No status, and no NodePools: those are for the cluster's administrators. A plan is patched to approve it.
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: {{ include "stowage.name" . }}-edit
  labels:
    {{- include "stowage.labels" . | nindent 4 }}
    rbac.authorization.k8s.io/aggregate-to-edit: "true"
    rbac.authorization.k8s.io/aggregate-to-admin: "true"
rules:
  - apiGroups: [stowage.io]
    resources: [microservicetypes, microserviceapplications]
    verbs: [create, update, patch, delete, deletecollection]
  - apiGroups: [stowage.io]
    resources: [microservicetypes/scale, deploymentplans]
    verbs: [update, patch]
{{- end }}
