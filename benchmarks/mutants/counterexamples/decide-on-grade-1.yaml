# Found with the mutant decide-on-grade-1, which breaks this rule: A decision needs grade 2.
# Violates safety at tick 10: validator 1 decided 44cd9f, which conflicts with 5dd95b that validator 4 decided at tick 6.
# Replay: tobsvd run THIS_FILE --backend sim
apiVersion: tobsvd.io/v1alpha1
kind: TobsvdNetwork
metadata:
  name: counterexample
spec:
  validators: 5
  delta: 250ms
  views: 2
  seed: 17
  protocol: TOBSVD
  network:
    relay: Flood
  workload:
    txPerView: 2
    txBytes: 8
  adversary:
    corrupt:
    - {validators: [0], at: 0, strategy: Scripted}
    - {validators: [3], at: 0, strategy: Scripted}
    script:
      blocks:
      - {name: x1, parent: genesis, view: 1}
      moves:
      - {before: 1, from: 3, send: Proposal, view: 0, log: genesis, to: [2], late: true}
      - {before: 5, from: 0, send: Proposal, view: 1, log: x1}
      - {before: 5, from: 0, send: Vote, view: 0, log: genesis, to: [1], late: true}
      - {before: 5, from: 0, send: Vote, view: 0, log: genesis, to: [2], late: true}
