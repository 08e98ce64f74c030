{{- $name := include "tobsvd.fullname" . }}
apiVersion: apps/v1
kind: Deployment
metadata:
  name: {{ $name }}
  namespace: {{ .Release.Namespace | quote }}
  labels: {{- include "tobsvd.labels" . | nindent 4 }}
spec:
  replicas: {{ .Values.replicas }}
  {{- if .Values.traces.persistence.enabled }}
  # A new pod on another node could not mount the claim while the old one holds it.
  strategy: {rollingUpdate: {maxSurge: 0, maxUnavailable: 1}}
  {{- end }}
  selector:
    matchLabels: {{- include "tobsvd.selectorLabels" . | nindent 6 }}
  template:
    metadata:
      labels: {{- include "tobsvd.labels" . | nindent 8 }}
      {{- with .Values.podAnnotations }}
      annotations: {{- toYaml . | nindent 8 }}
      {{- end }}
    spec:
      serviceAccountName: {{ $name }}
      securityContext: {{- toYaml .Values.podSecurityContext | nindent 8 }}
      {{- range $key := list "imagePullSecrets" "nodeSelector" "tolerations" "affinity" }}
      {{- with get $.Values $key }}
      {{ $key }}: {{- toYaml . | nindent 8 }}
      {{- end }}
      {{- end }}
      containers:
      - name: operator
        image: {{ include "tobsvd.image" . | quote }}
        imagePullPolicy: {{ .Values.image.pullPolicy }}
        args:
        - operator
        - --image={{ include "tobsvd.image" . }}
        - --traces=/traces
        {{- if not .Values.traces.persistence.enabled }}
        - --traces-limit={{ .Values.traces.sizeLimit }}
        {{- end }}
        - --lease={{ $name }}
        - --pod-name=$(POD_NAME)
        - --pod-namespace=$(POD_NAMESPACE)
        {{- range .Values.watchNamespaces }}
        - --watch-namespace={{ . }}
        {{- end }}
        {{- range .Values.networkPolicy.scrapeNamespaces }}
        - --scrape-namespace={{ . }}
        {{- end }}
        {{- if .Values.monitoring.standalone.enabled }}
        - --scrape-namespace={{ .Release.Namespace }}
        {{- end }}
        env:
        - name: POD_NAME
          valueFrom: {fieldRef: {fieldPath: metadata.name}}
        - name: POD_NAMESPACE
          valueFrom: {fieldRef: {fieldPath: metadata.namespace}}
        ports:
        - {name: metrics, containerPort: 8080}
        - {name: health, containerPort: 8081}
        - {name: traces, containerPort: 8082}
        livenessProbe:
          httpGet: {path: /healthz, port: health}
          timeoutSeconds: 5
          failureThreshold: 6
        readinessProbe:
          httpGet: {path: /readyz, port: health}
          periodSeconds: 3
          timeoutSeconds: 5
        resources: {{- toYaml .Values.resources | nindent 10 }}
        securityContext:
          allowPrivilegeEscalation: false
          readOnlyRootFilesystem: true
          capabilities: {drop: [ALL]}
        terminationMessagePolicy: FallbackToLogsOnError
        volumeMounts:
        - {name: traces, mountPath: /traces}
      volumes:
      - name: traces
        {{- if .Values.traces.persistence.enabled }}
        persistentVolumeClaim:
          claimName: {{ .Values.traces.persistence.existingClaim | default (printf "%s-traces" $name) }}
        {{- else }}
        emptyDir:
          sizeLimit: {{ .Values.traces.sizeLimit | quote }}
        {{- end }}
