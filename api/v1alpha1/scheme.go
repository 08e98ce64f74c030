package v1alpha1

import (
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/apimachinery/pkg/runtime/schema"
)

// GroupVersion is the API group and version of this package's types.
var GroupVersion = schema.GroupVersion{Group: "tobsvd.io", Version: "v1alpha1"}

// The labels of the objects that the operator makes for a network.
const (
	// NetworkLabel holds the network's name.
	NetworkLabel = "tobsvd.io/network"
	// RunLabel holds its UID, which tells it from an earlier network of the same name.
	RunLabel = "tobsvd.io/run"
	// ValidatorLabel holds the number of a pod's validator.
	ValidatorLabel = "tobsvd.io/validator"
)

// AddToScheme registers this package's types.
func AddToScheme(scheme *runtime.Scheme) error {
	scheme.AddKnownTypes(GroupVersion, &TobsvdNetwork{}, &TobsvdNetworkList{})
	metav1.AddToGroupVersion(scheme, GroupVersion)
	return nil
}
