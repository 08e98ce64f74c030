# Found with the mutant weak-majority, which breaks this rule: A majority is more than half.
# Violates gaUniqueness at tick 4: validator 0 output both b9ceba and the conflicting 28ba3a with grade 0.
# Replay: tobsvd run THIS_FILE --backend sim
apiVersion: tobsvd.io/v1alpha1
kind: TobsvdNetwork
metadata:
  name: counterexample
spec:
  validators: 3
  delta: 250ms
  views: 1
  seed: 2
  protocol: TOBSVD
  network:
    relay: Flood
  workload:
    txPerView: 2
    txBytes: 8
  adversary:
    corrupt:
    - {validators: [2], at: 0, strategy: Scripted}
    script:
      blocks:
      - {name: x1, parent: genesis, proposer: 2}
      moves:
      - {before: 1, from: 2, send: Proposal, view: 0, log: x1, to: [0], late: true}
