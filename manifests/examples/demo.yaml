# Seven validators for 35 seconds, with sleepers and a censoring minority.
# Validator 6 censors from the start and 5 joins it, while the others take turns to sleep.
# Verdict: Pass
apiVersion: tobsvd.io/v1alpha1
kind: TobsvdNetwork
metadata: {name: demo}
spec:
  validators: 7
  delta: 250ms
  views: 34
  network:
    delay: {minPercent: 5, maxPercent: 20}
  adversary:
    corrupt:
    - {validators: [6], at: 0, strategy: Censor}
    - {validators: [5], at: 40, strategy: Censor}
    sleep:
    - {validators: [0, 1, 2], from: 12, to: 28}
    - {validators: [3, 4], from: 56, to: 76}
    - {validators: [0, 2], from: 92, to: 112}
