apiVersion: tobsvd.io/v1alpha1
kind: TobsvdNetwork
metadata:
  name: crash-and-censor
spec:
  validators: 5
  delta: 500ms
  views: 8
  seed: 1
  protocol: TOBSVD
  network:
    relay: Flood
  workload:
    txPerView: 2
    txBytes: 128
  adversary:
    sleep:
    - {validators: [0], from: 3, to: 7}
    - {validators: [1], from: 12, to: 16, mode: Crash}
    corrupt:
    - {validators: [4], at: 9, strategy: Censor}
