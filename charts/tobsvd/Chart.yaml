apiVersion: v2
name: tobsvd
description: The operator of tobsvd, an adversarial testbed for the TOB-SVD total-order broadcast protocol
type: application
version: 0.1.0
appVersion: 0.1.0
# The CRD's rules use two-variable comprehensions, and the pods use native sidecars.
kubeVersion: ">=1.33.0-0"
keywords: [consensus, chaos-engineering, testbed]
