package v1alpha1

// Request steers a running network.
type Request struct{}
