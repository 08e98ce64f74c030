# Validators sleep and wake on their own, as far as the bound allows, while two of twelve censor.
# Verdict: Pass
apiVersion: tobsvd.io/v1alpha1
kind: TobsvdNetwork
metadata: {name: churn-random}
spec:
  validators: 12
  views: 60
  adversary:
    churn: {pattern: Random, sleepPercent: 40, period: 12}
    corrupt:
    - {validators: [10, 11], at: 0, strategy: Censor}
