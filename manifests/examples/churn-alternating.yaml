# Participation jumps between all twelve validators and three, every four views.
# Verdict: Pass
apiVersion: tobsvd.io/v1alpha1
kind: TobsvdNetwork
metadata: {name: churn-alternating}
spec:
  validators: 12
  views: 40
  adversary:
    churn: {pattern: Alternating, sleepPercent: 75, period: 32}
