# Found with the mutant equivocators-out-of-s, which breaks this rule: Equivocators count in S.
# Violates gaGradedDelivery at tick 5: validator 0 output d79461 with grade 1, but validator 0 did not output it with grade 0.
# Replay: tobsvd run THIS_FILE --backend sim
apiVersion: tobsvd.io/v1alpha1
kind: TobsvdNetwork
metadata:
  name: counterexample
spec:
  validators: 4
  delta: 250ms
  views: 1
  seed: 1
  protocol: TOBSVD
  network:
    relay: Flood
  workload:
    txPerView: 2
    txBytes: 8
  adversary:
    corrupt:
    - {validators: [3], at: 0, strategy: Scripted}
    script:
      blocks:
      - {name: x1, parent: genesis, proposer: 3}
      moves:
      - {before: 1, from: 3, send: Proposal, view: 0, log: genesis, to: [1], late: true}
      - {before: 3, from: 3, send: Vote, view: 0, log: genesis}
      - {before: 4, from: 3, send: Vote, view: 0, log: x1, to: [1], late: true}
