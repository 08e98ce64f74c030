package workload_test

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/tobsvd/tobsvd/api/v1alpha1"
	"github.com/tobsvd/tobsvd/chaos/workload"
	"github.com/tobsvd/tobsvd/node/clock"
	"github.com/tobsvd/tobsvd/node/trace"
)

func TestTheWorkloadIsTheSameHoweverItIsCut(t *testing.T) {
	w := workload.New(v1alpha1.DefaultSpec(4))
	whole := slices.Collect(w.Between(workload.Start, clock.At(1000)))
	for _, stride := range []clock.Moment{333, 1000, 3999, 4000} {
		var pieces []workload.Item
		for from := workload.Start; from < clock.At(200); from += stride {
			pieces = slices.AppendSeq(pieces, w.Between(from, from+stride))
		}
		if len(whole) != 40*8 || !reflect.DeepEqual(pieces, whole) {
			t.Errorf("%d transactions in pieces of %d, and %d in one", len(pieces), stride, len(whole))
		}
	}
}

func TestAProbeWaitsForNoProposalAndTheOthersTwoDelta(t *testing.T) {
	spec := v1alpha1.DefaultSpec(4)
	spec.Views = 2000
	var waited, count float64
	for item := range workload.New(spec).Between(workload.Start, clock.At(10_000)) {
		wait := clock.At(clock.ProposeTick(clock.View(item.At.Tick())+1)) - item.At
		if len(item.Tx.Data) != spec.Workload.TxBytes || item.Kind == trace.Probe && wait != 1 {
			t.Fatalf("%+v waits %d", item, wait)
		}
		if item.Kind == trace.Timed {
			waited, count = waited+float64(wait)/float64(clock.Delta), count+1
		}
	}
	if count != 2000*7 || math.Abs(waited/count-2) > 0.03 {
		t.Errorf("%v transactions wait %vΔ", count, waited/count)
	}
}
