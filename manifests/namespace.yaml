apiVersion: v1
kind: Namespace
metadata:
  name: tobsvd-system
  labels:
    pod-security.kubernetes.io/enforce: restricted
