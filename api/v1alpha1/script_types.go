package v1alpha1

// Script says who sends what to whom before which tick.
type Script struct{}
