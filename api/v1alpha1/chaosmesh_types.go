package v1alpha1

// ChaosMeshFault is a fault that Chaos Mesh injects.
type ChaosMeshFault struct{}
