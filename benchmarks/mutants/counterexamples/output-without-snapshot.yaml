# Found with the mutant output-without-snapshot, which breaks this rule: A validator that slept through a snapshot has no output.
# Violates safety at tick 10: validator 1 decided cbeec4, which conflicts with 8e6d93 that validator 2 decided at tick 6.
# Replay: tobsvd run THIS_FILE --backend sim
apiVersion: tobsvd.io/v1alpha1
kind: TobsvdNetwork
metadata:
  name: counterexample
spec:
  validators: 4
  delta: 250ms
  views: 2
  seed: 2
  protocol: TOBSVD
  network:
    relay: Flood
  workload:
    txPerView: 2
    txBytes: 8
  adversary:
    sleep:
    - {validators: [2], from: 1, to: 3}
    corrupt:
    - {validators: [0], at: 0, strategy: Scripted}
    script:
      moves:
      - {before: 1, from: 0, send: Proposal, view: 0, log: genesis, to: [1], late: true}
      - {before: 4, from: 0, send: Vote, view: 0, log: vote/0/3, to: [3], late: true}
