# The paper's Graded Agreement with two grades keeps Uniqueness under the attack of mrga-equivocation.
# It counts an equivocator in S, and for no log.
# Verdict: Pass
apiVersion: tobsvd.io/v1alpha1
kind: TobsvdNetwork
metadata: {name: ga2-equivocation}
spec:
  validators: 7
  views: 20
  protocol: GA2
  adversary:
    corrupt:
    - {validators: [4, 5, 6], at: 0, strategy: Equivocate}
