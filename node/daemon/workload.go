package daemon

import (
	"github.com/tobsvd/tobsvd/node/clock"
	"github.com/tobsvd/tobsvd/node/control"
)

// proposalOverhead is more than a frame adds to the transactions of its block.
const proposalOverhead = 1 << 10

func (d *daemon) takeWorkload(w *control.Workload) {
	d.workload, d.status.WorkloadUntil = append(d.workload, w.Items...), w.Until
	bytes := proposalOverhead
	for i := range w.Items {
		bytes += w.Items[i].Tx.Size()
	}
	d.proposalBytes = max(d.proposalBytes, bytes)
	if d.ticks.next == 0 {
		d.mesh.Expect(d.proposalBytes)
	}
}

func (d *daemon) submitWorkload(tick int) {
	for len(d.workload) > 0 && d.workload[0].At <= clock.At(tick) {
		d.machine.Submit(d.workload[0].Tx, d.workload[0].At, d.workload[0].Kind)
		d.workload = d.workload[1:]
	}
}
