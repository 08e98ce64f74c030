apiVersion: tobsvd.io/v1alpha1
kind: TobsvdNetwork
metadata:
  name: all-asleep
spec:
  adversary:
    allowOutsideModel: true
    sleep:
    - from: 21
      to: 22
      validators:
      - 0
      - 1
      - 2
      - 3
      - 4
      - 5
      - 6
  delta: 250ms
  network:
    relay: Flood
  protocol: TOBSVD
  seed: 1
  validators: 7
  views: 12
  workload:
    txBytes: 128
    txPerView: 8
