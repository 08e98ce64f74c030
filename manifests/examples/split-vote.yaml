# Three of seven show their winning proposals to only half of the voters, and so waste every view that they lead.
# Verdict: Pass
apiVersion: tobsvd.io/v1alpha1
kind: TobsvdNetwork
metadata: {name: split-vote}
spec:
  validators: 7
  adversary:
    corrupt:
    - {validators: [4, 5, 6], at: 0, strategy: SplitVote}
