# Found with the mutant no-stabilization, which breaks this rule: The bound counts only validators that have been awake for 2Δ.
# Violates safety at tick 18: validator 0 decided 9718b6, which conflicts with 8f3bbc that validator 0 decided at tick 6.
# Replay: tobsvd run THIS_FILE --backend sim
apiVersion: tobsvd.io/v1alpha1
kind: TobsvdNetwork
metadata:
  name: counterexample
spec:
  validators: 3
  delta: 250ms
  views: 4
  seed: 1
  protocol: TOBSVD
  network:
    relay: Flood
  workload:
    txPerView: 2
    txBytes: 8
  adversary:
    sleep:
    - {validators: [2], from: 3, to: 4}
    - {validators: [0], from: 5, to: 6}
    - {validators: [1], from: 5, to: 6}
    corrupt:
    - {validators: [2], at: 12, strategy: Scripted}
    script:
      blocks:
      - {name: x1, parent: genesis, view: 3, proposer: 2}
      moves:
      - {before: 14, from: 2, send: Vote, view: 3, log: x1}
