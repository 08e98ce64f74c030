package metrics

import (
	"slices"
	"testing"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/tobsvd/tobsvd/node/trace"
)

func TestABacklogIsBoundedAndNoScrapeSeesIt(t *testing.T) {
	var observed []int
	backlog := NewBacklog(prometheus.NewRegistry(), func(record *trace.Record) { observed = append(observed, record.Tick) })
	// The writer of the trace reuses its record.
	var record trace.Record
	for record.Tick = range 3 {
		backlog.Observe(&record)
	}
	if len(observed) > 0 {
		t.Errorf("ticks %v did not wait", observed)
	}
	if _, err := backlog.Gather(); err != nil || !slices.Equal(observed, []int{0, 1, 2}) {
		t.Errorf("a scrape saw ticks %v: %v", observed, err)
	}
	for _, tick := range []int{3, 4, 5, 6, 7} {
		if len(observed) != 3 {
			t.Errorf("ticks %v were observed before the idle tick", observed)
		}
		record = trace.Record{Tick: tick}
		if tick == 4 {
			record.Submitted = make([]trace.Submission, fullBacklog)
		}
		backlog.Observe(&record)
	}
	if !slices.Equal(observed, []int{0, 1, 2, 3, 4, 5, 6, 7}) {
		t.Errorf("a full backlog gave ticks %v", observed)
	}
}
