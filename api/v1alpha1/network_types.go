package v1alpha1

import metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

// The apiVersion and kind that a spec file names.
const (
	APIVersion = "tobsvd.io/v1alpha1"
	Kind       = "TobsvdNetwork"
)

// TobsvdNetwork is one run of TOB-SVD: its validators, its adversary and its workload.
//
// +kubebuilder:object:root=true
type TobsvdNetwork struct {
	metav1.TypeMeta   `json:",inline"`
	metav1.ObjectMeta `json:"metadata,omitzero"`

	// Spec describes the run.
	Spec Spec `json:"spec"`
}

// NewNetwork wraps a spec in an object that can be written to a file or sent to a cluster.
func NewNetwork(name string, spec Spec) *TobsvdNetwork {
	return &TobsvdNetwork{
		TypeMeta:   metav1.TypeMeta{APIVersion: APIVersion, Kind: Kind},
		ObjectMeta: metav1.ObjectMeta{Name: name},
		Spec:       spec,
	}
}
