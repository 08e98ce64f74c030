# Participation sinks slowly from twelve validators to two and rises again, twice.
# Verdict: Pass
apiVersion: tobsvd.io/v1alpha1
kind: TobsvdNetwork
metadata: {name: churn-swing}
spec:
  validators: 12
  views: 64
  adversary:
    churn: {pattern: Swing, sleepPercent: 85, period: 128}
