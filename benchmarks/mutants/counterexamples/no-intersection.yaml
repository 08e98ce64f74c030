# Found with the mutant no-intersection, which breaks this rule: A snapshot is intersected with the later V.
# Violates gaGradedDelivery at tick 6: validator 1 output 71b80e with grade 2, but validator 1 did not output it with grade 1.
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
      - {before: 3, from: 0, send: Vote, view: 0, log: genesis}
