# The one image of the operator, the validators and the sidecars. `make image` builds it.
image:
  repository: tobsvd
  tag: dev
  pullPolicy: IfNotPresent
# Secrets to pull the operator's image with. A network names its own, in spec.cluster.imagePullSecrets.
imagePullSecrets: []

# One replica leads and the others stand by.
replicas: 1

# The namespaces whose networks the operator runs. It gets a Role in each. With none, it gets a ClusterRole.
watchNamespaces: []

# Each network gets a NetworkPolicy that admits its own pods and the operator.
networkPolicy:
  # Pods in these namespaces may reach the HTTP ports too, as Prometheus must.
  scrapeNamespaces: [monitoring]

chaosMesh:
  # Lets the operator create Chaos Mesh objects. Chaos Mesh itself is needed only by a spec with chaosMesh.
  rbac: true

# Where the operator keeps the run directories.
traces:
  # The size limit of the emptyDir that is used without a claim. It goes with the operator's pod.
  sizeLimit: 2Gi
  persistence:
    enabled: false
    # A claim to use. If it is empty, the chart makes one from the values below.
    existingClaim: ""
    size: 10Gi
    storageClassName: ""
    accessMode: ReadWriteOnce

resources:
  requests: {cpu: 100m, memory: 96Mi}
  limits: {memory: 1Gi}
podSecurityContext:
  runAsNonRoot: true
  runAsUser: 65532
  runAsGroup: 65532
  fsGroup: 65532
  seccompProfile: {type: RuntimeDefault}
podAnnotations: {}
nodeSelector: {}
tolerations: []
affinity: {}

monitoring:
  # Labels for the PodMonitors and the PrometheusRule. kube-prometheus-stack looks for `release: ITS_RELEASE_NAME`.
  labels: {}
  podMonitor:
    enabled: false
    interval: 5s
  rules:
    enabled: false
  # ConfigMaps that Grafana's sidecar loads.
  dashboards:
    enabled: false
    labels: {grafana_dashboard: "1"}
  # A Prometheus and a Grafana of the chart's own, for a cluster without them. Their data goes with their pod.
  standalone:
    enabled: false
    prometheusImage: prom/prometheus:v3.5.0
    # If it is empty, there is no Grafana.
    grafanaImage: grafana/grafana:12.1.0
    # For each of the two.
    resources:
      requests: {cpu: 50m, memory: 128Mi}
      limits: {memory: 1Gi}
