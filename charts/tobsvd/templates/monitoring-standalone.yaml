{{- /* One pod with Prometheus and Grafana, for a cluster that has neither. */}}
{{- define "tobsvd.prometheusConfig" -}}
global: {scrape_interval: 1s, evaluation_interval: 1s}
rule_files: [rules.yaml]
scrape_configs:
- job_name: tobsvd
  honor_labels: true
  kubernetes_sd_configs:
  - role: pod
    selectors:
    - {role: pod, label: app.kubernetes.io/name=tobsvd}
    {{- with .Values.watchNamespaces }}
    namespaces: {names: {{ append . $.Release.Namespace | uniq | toJson }}}
    {{- end }}
  relabel_configs:
  - {action: keep, source_labels: [__meta_kubernetes_pod_container_port_name], regex: metrics|api|sidecar}
  - {source_labels: [__meta_kubernetes_namespace], target_label: namespace}
{{- end }}

{{- if dig "standalone" "enabled" false (.Values.monitoring | default dict) }}
{{- $standalone := .Values.monitoring.standalone }}
{{- $fullname := include "tobsvd.fullname" . }}
{{- $name := printf "%s-monitoring" ($fullname | trunc 52) }}
{{- $component := dict "app.kubernetes.io/component" "monitoring" }}
{{- $labels := mergeOverwrite (include "tobsvd.labels" . | fromYaml) $component }}
{{- $selector := mergeOverwrite (include "tobsvd.selectorLabels" . | fromYaml) $component }}
apiVersion: v1
kind: ServiceAccount
metadata:
  name: {{ $name }}
  namespace: {{ .Release.Namespace | quote }}
  labels: {{- toYaml $labels | nindent 4 }}
{{- $namespaces := list "" }}
{{- with .Values.watchNamespaces }}{{ $namespaces = append . $.Release.Namespace | uniq }}{{ end }}
{{- range $namespace := $namespaces }}
{{- $kind := ternary "ClusterRole" "Role" (empty $namespace) }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: {{ $kind }}
metadata:
  name: {{ $name }}
  {{- with $namespace }}
  namespace: {{ quote . }}
  {{- end }}
  labels: {{- toYaml $labels | nindent 4 }}
rules:
- {apiGroups: [""], resources: [pods], verbs: [list, watch]}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: {{ $kind }}Binding
metadata:
  name: {{ $name }}
  {{- with $namespace }}
  namespace: {{ quote . }}
  {{- end }}
  labels: {{- toYaml $labels | nindent 4 }}
roleRef: {apiGroup: rbac.authorization.k8s.io, kind: {{ $kind }}, name: {{ $name }}}
subjects:
- {kind: ServiceAccount, name: {{ $name }}, namespace: {{ $.Release.Namespace | quote }}}
{{- end }}
---
apiVersion: v1
kind: ConfigMap
metadata:
  name: {{ $name }}
  namespace: {{ .Release.Namespace | quote }}
  labels: {{- toYaml $labels | nindent 4 }}
data:
  prometheus.yaml: |
    {{- include "tobsvd.prometheusConfig" . | nindent 4 }}
  datasource.yaml: |
    apiVersion: 1
    datasources:
    - {name: Prometheus, uid: prometheus, type: prometheus, access: proxy, isDefault: true, url: "http://127.0.0.1:9090", jsonData: {timeInterval: 1s}}
  {{- (.Files.Glob "files/*.yaml").AsConfig | nindent 2 }}
---
apiVersion: v1
kind: Service
metadata:
  name: {{ $name }}
  namespace: {{ .Release.Namespace | quote }}
  labels: {{- toYaml $labels | nindent 4 }}
spec:
  selector: {{- toYaml $selector | nindent 4 }}
  ports:
  - {name: grafana, port: 3000}
  - {name: prometheus, port: 9090}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: {{ $name }}
  namespace: {{ .Release.Namespace | quote }}
  labels: {{- toYaml $labels | nindent 4 }}
spec:
  selector:
    matchLabels: {{- toYaml $selector | nindent 6 }}
  template:
    metadata:
      labels: {{- toYaml $labels | nindent 8 }}
      annotations:
        checksum/config: {{ print (include "tobsvd.prometheusConfig" .) (.Files.Get "files/rules.yaml") | sha256sum }}
    spec:
      serviceAccountName: {{ $name }}
      securityContext: {{- toYaml .Values.podSecurityContext | nindent 8 }}
      {{- range $key := list "imagePullSecrets" "nodeSelector" "tolerations" }}
      {{- with get $.Values $key }}
      {{ $key }}: {{- toYaml . | nindent 8 }}
      {{- end }}
      {{- end }}
      containers:
      - name: prometheus
        image: {{ $standalone.prometheusImage | quote }}
        args: [--config.file=/etc/tobsvd/prometheus.yaml, --storage.tsdb.path=/prometheus, --storage.tsdb.retention.size=1GB]
        ports:
        - {name: prometheus, containerPort: 9090}
        readinessProbe:
          httpGet: {path: /-/ready, port: prometheus}
          periodSeconds: 3
        resources: {{- toYaml $standalone.resources | nindent 10 }}
        securityContext: &restricted
          allowPrivilegeEscalation: false
          readOnlyRootFilesystem: true
          capabilities: {drop: [ALL]}
        volumeMounts:
        - {name: config, mountPath: /etc/tobsvd}
        - {name: samples, mountPath: /prometheus}
      {{- with $standalone.grafanaImage }}
      - name: grafana
        image: {{ quote . }}
        env:
        # Anyone who reaches it may look, and nobody can log in.
        - {name: GF_AUTH_ANONYMOUS_ENABLED, value: "true"}
        - {name: GF_AUTH_DISABLE_LOGIN_FORM, value: "true"}
        - {name: GF_SECURITY_DISABLE_INITIAL_ADMIN_CREATION, value: "true"}
        - {name: GF_ANALYTICS_REPORTING_ENABLED, value: "false"}
        - {name: GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH, value: /etc/tobsvd/dashboards/tobsvd-latency.json}
        ports:
        - {name: grafana, containerPort: 3000}
        readinessProbe:
          httpGet: {path: /api/health, port: grafana}
          periodSeconds: 3
        resources: {{- toYaml $standalone.resources | nindent 10 }}
        securityContext: *restricted
        volumeMounts:
        - {name: config, mountPath: /etc/grafana/provisioning/datasources/tobsvd.yaml, subPath: datasource.yaml}
        - {name: config, mountPath: /etc/grafana/provisioning/dashboards/tobsvd.yaml, subPath: dashboard-provider.yaml}
        - {name: dashboards, mountPath: /etc/tobsvd/dashboards}
        - {name: grafana, mountPath: /var/lib/grafana}
        - {name: tmp, mountPath: /tmp}
      {{- end }}
      volumes:
      - {name: config, configMap: {name: {{ $name }}}}
      - name: dashboards
        projected:
          sources:
          - configMap: {name: {{ $fullname }}-latency-dashboard}
          - configMap: {name: {{ $fullname }}-health-dashboard}
      - {name: samples, emptyDir: {sizeLimit: 4Gi}}
      - {name: grafana, emptyDir: {sizeLimit: 1Gi}}
      - {name: tmp, emptyDir: {sizeLimit: 256Mi}}
{{- end }}
