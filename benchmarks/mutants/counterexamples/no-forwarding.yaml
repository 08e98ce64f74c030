# Found with the mutant no-forwarding, which breaks this rule: Votes are forwarded.
# Violates safety at tick 14: validator 1 decided a564be, which conflicts with dd7166 that validator 1 decided at tick 6.
# Replay: tobsvd run THIS_FILE --backend sim
apiVersion: tobsvd.io/v1alpha1
kind: TobsvdNetwork
metadata:
  name: counterexample
spec:
  validators: 3
  delta: 250ms
  views: 3
  seed: 11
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
      - {before: 2, from: 0, send: Vote, view: 0, log: vote/0/2, to: [1]}
