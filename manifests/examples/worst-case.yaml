# Three of seven validators censor, the most that the bound allows.
# Each view that they lead is wasted, so expected latency tends to 6 + 4·3/4 = 9Δ as views grow.
# Verdict: Pass
apiVersion: tobsvd.io/v1alpha1
kind: TobsvdNetwork
metadata: {name: worst-case}
spec:
  validators: 7
  delta: 250ms
  views: 40
  adversary:
    corrupt:
    - {validators: [4, 5, 6], at: 0, strategy: Censor}
