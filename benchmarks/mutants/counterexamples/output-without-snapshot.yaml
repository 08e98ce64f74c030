# Found with the mutant output-without-snapshot, which breaks this rule: A validator that slept through a snapshot has no output.
# Violates safety at tick 6: validator 5 decided 1b9105, which conflicts with ea6550 that validator 0 decided at tick 6.
# Replay: tobsvd run THIS_FILE --backend sim
apiVersion: tobsvd.io/v1alpha1
kind: TobsvdNetwork
metadata:
  name: counterexample
spec:
  validators: 6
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
    sleep:
    - {validators: [5], from: 1, to: 3}
    corrupt:
    - {validators: [1], at: 0, strategy: Scripted}
    - {validators: [4], at: 0, strategy: Scripted}
    script:
      blocks:
      - {name: x1, parent: genesis, proposer: 4}
      moves:
      - {before: 1, from: 4, send: Proposal, view: 0, log: x1, to: [0, 2], late: true}
      - {before: 6, from: 1, send: Vote, view: 0, log: vote/0/3, to: [5], late: true}
      - {before: 6, from: 4, send: Vote, view: 0, log: vote/0/3, to: [5], late: true}
