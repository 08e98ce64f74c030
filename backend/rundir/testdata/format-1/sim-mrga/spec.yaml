apiVersion: tobsvd.io/v1alpha1
kind: TobsvdNetwork
metadata:
  name: test
spec:
  validators: 5
  delta: 250ms
  views: 12
  seed: 1
  protocol: MRGA
  network:
    relay: Flood
  workload:
    txPerView: 8
    txBytes: 128
  adversary:
    corrupt:
    - {validators: [3, 4], at: 0, strategy: Equivocate}
