# Found with the mutant no-second-vote, which breaks this rule: A sender's second vote is forwarded too.
# Violates gaGradedDelivery at tick 5: validator 1 output 71b80e with grade 1, but validator 2 did not output it with grade 0.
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
      moves:
      - {before: 1, from: 0, send: Proposal, view: 0, log: genesis, to: [1], late: true}
      - {before: 2, from: 0, send: Vote, view: 0, log: vote/0/2}
      - {before: 3, from: 0, send: Vote, view: 0, log: genesis, to: [2]}
