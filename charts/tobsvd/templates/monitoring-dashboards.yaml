{{- with .Values.monitoring }}
{{- if or .dashboards.enabled .standalone.enabled }}
{{- $dashboards := .dashboards }}
{{- range $path, $_ := $.Files.Glob "files/dashboards/*.json" }}
---
apiVersion: v1
kind: ConfigMap
metadata:
  name: {{ include "tobsvd.fullname" $ }}-{{ base $path | trimPrefix "tobsvd-" | trimSuffix ".json" }}-dashboard
  namespace: {{ $.Release.Namespace | quote }}
  labels:
    {{- include "tobsvd.labels" $ | nindent 4 }}
    {{- if and $dashboards.enabled $dashboards.labels }}{{ toYaml $dashboards.labels | nindent 4 }}{{ end }}
data:
  {{ base $path }}: |
    {{- $.Files.Get $path | trim | nindent 4 }}
{{- end }}
{{- end }}
{{- end }}
