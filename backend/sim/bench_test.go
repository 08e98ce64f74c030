package sim_test

import (
	"fmt"
	"testing"

	"github.com/tobsvd/tobsvd/api/v1alpha1"
	"github.com/tobsvd/tobsvd/node/keys"
	"github.com/tobsvd/tobsvd/search/trial"
)

// An operation is one view, simulated and judged.
func BenchmarkView(b *testing.B) {
	for _, size := range []struct {
		relay      v1alpha1.Relay
		validators int
	}{{v1alpha1.Flood, 7}, {v1alpha1.Digest, 101}, {v1alpha1.Digest, 1000}} {
		b.Run(fmt.Sprint(size.relay, size.validators), func(b *testing.B) {
			spec := v1alpha1.DefaultSpec(size.validators)
			spec.Views, spec.Network.Relay = b.N, size.relay
			if _, err := trial.Run(b.Context(), spec, keys.Fast, nil); err != nil {
				b.Fatal(err)
			}
		})
	}
}
