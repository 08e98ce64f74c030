package v1alpha1

// Cluster says how the run's pods are placed and kept. Only the kubernetes backend reads it.
type Cluster struct{}
