# Two nodes, so that validators talk across a real node boundary.
kind: Cluster
apiVersion: kind.x-k8s.io/v1alpha4
nodes:
- role: control-plane
  kubeadmConfigPatches:
  # Without its taint, the control plane takes half of the validators.
  - |
    kind: InitConfiguration
    nodeRegistration:
      taints: []
- role: worker
