# Chaos Mesh slows links, moves a clock, loads a CPU and kills a container. It needs Kubernetes.
# docs/chaos-mesh.md says how to install Chaos Mesh. Without it the run is Incomplete.
# Verdict: Pass
apiVersion: tobsvd.io/v1alpha1
kind: TobsvdNetwork
metadata: {name: chaos-mesh}
spec:
  validators: 5
  delta: 1s
  views: 30
  chaosMesh:
  - {validators: [0, 1], from: 8, to: 24, network: {action: Delay, percent: 30}}
  - {validators: [2], from: 32, to: 44, time: {percent: 20}}
  - {validators: [3], from: 52, to: 64, stress: {cpuWorkers: 1}}
  - {validators: [4], from: 72, to: 76, pod: {action: KillContainer}}
