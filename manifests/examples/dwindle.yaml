# Participation falls from seven validators to one and returns, with decisions all along.
# Verdict: Pass
apiVersion: tobsvd.io/v1alpha1
kind: TobsvdNetwork
metadata: {name: dwindle}
spec:
  validators: 7
  delta: 250ms
  views: 30
  adversary:
    sleep:
    - {validators: [6], from: 8, to: 112}
    - {validators: [5], from: 16, to: 104}
    - {validators: [4], from: 24, to: 96}
    - {validators: [3], from: 32, to: 88}
    - {validators: [2], from: 40, to: 80}
    - {validators: [1], from: 48, to: 72}
