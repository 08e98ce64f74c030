package search_test

import (
	"flag"
	"reflect"
	"slices"
	"testing"

	"github.com/tobsvd/tobsvd/api/v1alpha1"
	"github.com/tobsvd/tobsvd/backend/sim/simtest"
	"github.com/tobsvd/tobsvd/node/keys"
	"github.com/tobsvd/tobsvd/node/relay"
	"github.com/tobsvd/tobsvd/search"
	"github.com/tobsvd/tobsvd/search/trial"
)

// The search's fast keys and small blocks reach neither of Digest's shortcuts, so these tests take its mix there.
var shortcutRuns = flag.Int("shortcut-runs", 300, "how many runs of the mix test each shortcut")

var digestMix = search.Options{Protocol: v1alpha1.TOBSVD, Relay: v1alpha1.Digest, Seed: 2}

// batching has a validator gather its votes, as real keys do.
type batching struct{ keys.Ring }

func (b batching) VerifyAll(batch []keys.Signed) bool {
	return !slices.ContainsFunc(batch, func(s keys.Signed) bool { return !b.Verify(s.Validator, s.Message, s.Signature) })
}

func TestGatheringVotesChangesNoOutput(t *testing.T) {
	for i := range *shortcutRuns {
		spec := digestMix.Mix(i)
		plain, gathering := simtest.Simulate(t, spec), simtest.SimulateWith(t, spec, batching{keys.Fast(spec.Seed, spec.Validators)})
		if plain.Result.Verdict != gathering.Result.Verdict {
			t.Fatalf("run %d is %s, and with gathering %s", i, plain.Result.Verdict, gathering.Result.Verdict)
		}
		for tick, records := range plain.Ticks {
			for v, want := range records {
				if got := gathering.Ticks[tick][v]; !reflect.DeepEqual(got.Outputs, want.Outputs) {
					t.Fatalf("run %d, tick %d, validator %d: the outputs are %+v, not %+v", i, tick, want.Validator, got.Outputs, want.Outputs)
				}
			}
		}
	}
}

func TestReceiptsViolateNothing(t *testing.T) {
	inModel := 0
	for i := range *shortcutRuns {
		spec := digestMix.Mix(i)
		spec.Workload = v1alpha1.Workload{TxPerView: 1, TxBytes: relay.LargeBlockBytes}
		outcome, err := trial.Run(t.Context(), spec, func(seed int64, validators int) keys.Ring { return batching{keys.Fast(seed, validators)} }, nil)
		if err != nil {
			t.Fatal(err)
		}
		if !trial.InModel(outcome.Result) {
			continue
		}
		if inModel++; len(outcome.Result.Checks.Violated()) > 0 {
			t.Fatalf("run %d: %s", i, outcome.Result.Reason)
		}
	}
	if 10*inModel < 9**shortcutRuns {
		t.Errorf("only %d of %d runs were inside the model", inModel, *shortcutRuns)
	}
}
