# A script in which two of three, past the bound, make the honest validator decide two conflicting logs.
# They stay silent while it decides its first block, and then vote for a block of their own on genesis.
# Verdict: OutsideModel, with a safety violation
apiVersion: tobsvd.io/v1alpha1
kind: TobsvdNetwork
metadata: {name: scripted-fork}
spec:
  validators: 3
  views: 2
  adversary:
    allowOutsideModel: true
    corrupt:
    - {validators: [1, 2], at: 0, strategy: Scripted}
    script:
      blocks:
      - {name: fork, parent: genesis, view: 1, proposer: 1}
      moves:
      - {before: 6, from: 1, send: Vote, view: 1, log: fork}
      - {before: 6, from: 2, send: Vote, view: 1, log: fork}
