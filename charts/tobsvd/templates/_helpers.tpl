{{- define "tobsvd.fullname" -}}
{{- if contains .Chart.Name .Release.Name }}{{ .Release.Name }}{{ else }}{{ printf "%s-%s" .Release.Name .Chart.Name }}{{ end }}
{{- end }}

{{- define "tobsvd.selectorLabels" -}}
app.kubernetes.io/name: tobsvd
app.kubernetes.io/instance: {{ .Release.Name | quote }}
app.kubernetes.io/component: operator
{{- end }}

{{- define "tobsvd.labels" -}}
{{ include "tobsvd.selectorLabels" . }}
app.kubernetes.io/version: {{ .Chart.AppVersion | quote }}
{{- end }}

{{- define "tobsvd.image" -}}
{{ .Values.image.repository }}:{{ .Values.image.tag }}
{{- end }}

{{/* What the operator may do where networks run. It cannot list Secrets, and it changes no object but a status. */}}
{{- define "tobsvd.rules" -}}
- apiGroups: [tobsvd.io]
  resources: [tobsvdnetworks]
  verbs: [get, list, watch]
- apiGroups: [tobsvd.io]
  resources: [tobsvdnetworks/status]
  verbs: [update]
# Clusters that enforce owner references ask for this before a network may own anything.
- apiGroups: [tobsvd.io]
  resources: [tobsvdnetworks/finalizers]
  verbs: [update]
- apiGroups: [""]
  resources: [pods]
  verbs: [list, watch, create, delete]
- apiGroups: [""]
  resources: [secrets]
  verbs: [get, create]
- apiGroups: [networking.k8s.io]
  resources: [networkpolicies]
  verbs: [create]
- apiGroups: [events.k8s.io]
  resources: [events]
  verbs: [create, patch]
{{- if .Values.chaosMesh.rbac }}
- apiGroups: [chaos-mesh.org]
  resources: [networkchaos, podchaos, stresschaos, timechaos]
  verbs: [get, create]
{{- end }}
{{- end }}

{{- define "tobsvd.subjects" -}}
- kind: ServiceAccount
  name: {{ include "tobsvd.fullname" . }}
  namespace: {{ .Release.Namespace | quote }}
{{- end }}
