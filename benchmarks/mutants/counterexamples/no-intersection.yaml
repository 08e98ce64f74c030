# Found with the mutant no-intersection, which breaks this rule: A snapshot is intersected with the later V.
# Violates gaGradedDelivery at tick 6: validator 1 output 634fe0 with grade 2, but validator 1 did not output it with grade 1.
# Replay: tobsvd run THIS_FILE --backend sim
apiVersion: tobsvd.io/v1alpha1
kind: TobsvdNetwork
metadata:
  name: counterexample
spec:
  validators: 5
  delta: 250ms
  views: 1
  seed: 7
  protocol: TOBSVD
  network:
    relay: Flood
    delay:
      minPercent: 100
      maxPercent: 100
  workload:
    txPerView: 2
    txBytes: 8
  adversary:
    corrupt:
    - {validators: [2], at: 0, strategy: Scripted}
    - {validators: [0], at: 0, strategy: Scripted}
    script:
      blocks:
      - {name: x1, parent: genesis, proposer: 2}
      moves:
      - {before: 1, from: 2, send: Proposal, view: 0, log: x1, to: [1, 3]}
      - {before: 2, from: 0, send: Vote, view: 0, log: genesis, to: [4]}
      - {before: 2, from: 0, send: Vote, view: 0, log: x1}
