// Package v1alpha1 holds TobsvdNetwork, the only description of a run, with its defaults and validation.
//
// A zero that a user writes is kept, so that `views: 0` is refused and `seed: 0` is a seed. Go callers
// therefore start from DefaultSpec.
//
// +kubebuilder:object:generate=true
// +groupName=tobsvd.io
package v1alpha1
