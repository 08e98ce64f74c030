# Found with the mutant weak-majority, which breaks this rule: A majority is more than half.
# Violates gaUniqueness at tick 4: validator 1 output both 9a0655 and the conflicting 71b80e with grade 0.
# Replay: tobsvd run THIS_FILE --backend sim
apiVersion: tobsvd.io/v1alpha1
kind: TobsvdNetwork
metadata:
  name: counterexample
spec:
  validators: 3
  delta: 250ms
  views: 1
  seed: 5
  protocol: TOBSVD
  network:
    relay: Flood
  workload:
    txPerView: 2
    txBytes: 8
  adversary:
    corrupt:
    - {validators: [0], at: 0, strategy: Scripted}
    script:
      blocks:
      - {name: x1, parent: genesis}
      moves:
      - {before: 1, from: 0, send: Proposal, view: 0, log: x1, to: [1], late: true}
