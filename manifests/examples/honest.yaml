# Seven honest validators, always awake: every proposal is decided after 6Δ.
# Verdict: Pass
apiVersion: tobsvd.io/v1alpha1
kind: TobsvdNetwork
metadata: {name: honest}
spec:
  validators: 7
  delta: 250ms
  views: 20
