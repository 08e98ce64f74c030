package v1alpha1

import (
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
)

// DefaultSpec is the spec of a file that gives only the number of validators.
func DefaultSpec(validators int) Spec {
	return Spec{
		Validators: validators,
		Delta:      metav1.Duration{Duration: 250 * time.Millisecond},
		Views:      40,
		Seed:       1,
		Protocol:   TOBSVD,
		Network:    Network{Relay: Flood},
		Workload:   Workload{TxPerView: 8, TxBytes: 128},
	}
}
