# Each leader is corrupted at once, in time to split the vote: the liveness attack of the paper's section 3.3.
# No proposal is decided for as long as there are validators left to corrupt. Compare leader-corrupt.
# Verdict: OutsideModel
apiVersion: tobsvd.io/v1alpha1
kind: TobsvdNetwork
metadata: {name: leader-instant}
spec:
  validators: 15
  views: 20
  adversary:
    allowOutsideModel: true
    leaders: {move: Corrupt, strategy: SplitVote, instant: true}
