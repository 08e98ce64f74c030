# Link delay and clock skew that together stay within Δ cost no latency.
# At worst a frame takes 30% + 20% of Δ, and its receiver runs the next tick 20% early.
# Verdict: Pass
apiVersion: tobsvd.io/v1alpha1
kind: TobsvdNetwork
metadata: {name: slow-links}
spec:
  validators: 7
  delta: 500ms
  views: 20
  network:
    delay: {minPercent: 10, maxPercent: 30}
  adversary:
    delay:
    - {validators: [0, 1], from: 16, to: 48, percent: 20}
    skew:
    - {validators: [6], from: 32, to: 64, percent: -20}
