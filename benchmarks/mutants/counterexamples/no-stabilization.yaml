# Found with the mutant no-stabilization, which breaks this rule: The bound counts only validators that have been awake for 2Δ.
# Violates safety at tick 14: validator 0 decided 717737, which conflicts with 935d5c that validator 0 decided at tick 6.
# Replay: tobsvd run THIS_FILE --backend sim
apiVersion: tobsvd.io/v1alpha1
kind: TobsvdNetwork
metadata:
  name: counterexample
spec:
  validators: 4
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
    - {validators: [3], from: 3, to: 4}
    - {validators: [0], from: 5, to: 6}
    corrupt:
    - {validators: [2], at: 0, strategy: Scripted}
    script:
      moves:
      - {before: 5, from: 2, send: Vote, view: 1, log: genesis}
