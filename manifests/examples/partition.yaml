# A partition breaks synchrony, and each side decides a log of its own.
# A dynamically available protocol cannot tell a partition from sleep.
# Verdict: OutsideModel, with a safety violation
apiVersion: tobsvd.io/v1alpha1
kind: TobsvdNetwork
metadata: {name: partition}
spec:
  validators: 7
  views: 16
  adversary:
    allowOutsideModel: true
    partition:
    - {validators: [0, 1, 2], from: 16, to: 40}
