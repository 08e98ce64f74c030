# Found with the mutant late-snapshot, which breaks this rule: Snapshots are taken at Δ and 2Δ.
# Violates gaGradedDelivery at tick 5: validator 1 output b9ceba with grade 1, but validator 0 did not output it with grade 0.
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
      - {before: 4, from: 2, send: Vote, view: 0, log: x1, to: [1], late: true}
