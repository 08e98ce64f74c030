package sidecar

import (
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/tobsvd/tobsvd/api/v1alpha1"
	"github.com/tobsvd/tobsvd/chaos/workload"
	"github.com/tobsvd/tobsvd/node/clock"
	"github.com/tobsvd/tobsvd/node/control"
)

func TestBatchesKeepTheirLeadAndAddUpToTheWorkload(t *testing.T) {
	const views = 60
	for _, test := range []struct {
		txBytes, batchViews, leadTicks int
		delta                          time.Duration
	}{{128, 16, 8, time.Second}, {128, 16, 100, 20 * time.Millisecond}, {1000, 4, 20, 100 * time.Millisecond}, {8 << 10, 1, 8, time.Second}} {
		spec := v1alpha1.DefaultSpec(4)
		// The end is one that a revision will move.
		spec.Views, spec.Workload.TxBytes, spec.Delta.Duration = 2, test.txBytes, test.delta
		f, until, renewAt := newFeeder(spec), workload.Start, 0
		var handed []workload.Item
		for tick := range clock.LastTick(views) {
			// A validator reports on attaching, and then once a view at most.
			for (tick == 0 || tick%clock.TicksPerView == 3) && tick >= renewAt {
				batch := f.next(until, tick)
				if batch == nil || batch.From != until || len(batch.Items) != test.batchViews*spec.Workload.TxPerView {
					t.Fatalf("%+v: at tick %d the batch is %+v", test, tick, batch)
				}
				until, renewAt = batch.Until, batch.RenewAt
				for _, item := range batch.Items {
					handed = append(handed, workload.Item(item))
				}
			}
			if until < clock.At(tick+test.leadTicks) || tick < renewAt && f.next(until, tick) != nil {
				t.Fatalf("%+v: at tick %d the workload reaches %v, and is to be renewed at %d", test, tick, until, renewAt)
			}
		}
		spec.Views = views
		want := slices.Collect(workload.New(spec).Between(workload.Start, clock.At(control.Never)))
		if !reflect.DeepEqual(handed[:len(want)], want) {
			t.Errorf("%+v: the batches are not the workload", test)
		}
	}
}
