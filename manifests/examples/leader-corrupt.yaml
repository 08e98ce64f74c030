# Each leader is corrupted once its proposal is out, which takes Δ and so comes too late for that view.
# The attack ends when the bound allows no more. Compare leader-instant.
# Verdict: Pass
apiVersion: tobsvd.io/v1alpha1
kind: TobsvdNetwork
metadata: {name: leader-corrupt}
spec:
  validators: 15
  views: 20
  adversary:
    leaders: {move: Corrupt, strategy: SplitVote}
