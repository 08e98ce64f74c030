# Found with the mutant no-look-ahead, which breaks this rule: The bound counts a validator as corrupt 5Δ before it turns.
# Violates safety at tick 14: validator 2 decided 7cd403, which conflicts with 9a4a73 that validator 0 decided at tick 6.
# Replay: tobsvd run THIS_FILE --backend sim
apiVersion: tobsvd.io/v1alpha1
kind: TobsvdNetwork
metadata:
  name: counterexample
spec:
  validators: 5
  delta: 250ms
  views: 3
  seed: 1
  protocol: TOBSVD
  network:
    relay: Flood
  workload:
    txPerView: 2
    txBytes: 8
  adversary:
    sleep:
    - {validators: [2, 3, 4], from: 5, to: 6}
    corrupt:
    - {validators: [0], at: 8, strategy: Scripted}
    - {validators: [1], at: 8, strategy: Scripted}
    script:
      blocks:
      - {name: x1, parent: genesis, view: 1}
      moves:
      - {before: 8, from: 1, send: Vote, view: 1, log: genesis}
      - {before: 9, from: 0, send: Vote, view: 2, log: x1}
