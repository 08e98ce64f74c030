# Found with the mutant vote-without-blocks, which breaks this rule: A vote is forwarded behind its blocks.
# Violates gaGradedDelivery at tick 5: validator 2 output 79d983 with grade 1, but validator 0 did not output it with grade 0.
# Replay: tobsvd run THIS_FILE --backend sim
apiVersion: tobsvd.io/v1alpha1
kind: TobsvdNetwork
metadata:
  name: counterexample
spec:
  validators: 3
  delta: 250ms
  views: 1
  seed: 1
  protocol: TOBSVD
  network:
    relay: Digest
  workload:
    txPerView: 2
    txBytes: 8
  adversary:
    corrupt:
    - {validators: [1], at: 0, strategy: Scripted}
    script:
      blocks:
      - {name: x1, parent: genesis, proposer: 1}
      - {name: x2, parent: x1, proposer: 1}
      moves:
      - {before: 1, from: 1, send: Proposal, view: 0, log: x1, to: [0]}
      - {before: 2, from: 1, send: Vote, view: 0, log: x2, to: [2]}
