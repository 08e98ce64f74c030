package runner

import (
	"errors"
	"testing"

	"github.com/tobsvd/tobsvd/backend/sim"
	"github.com/tobsvd/tobsvd/node/trace"
)

// counting gives tick%7 records at each tick, in a slice that it reuses, and then an error.
func counting(ticks int, end error) func(sim.Sink) error {
	return func(sink sim.Sink) error {
		records := make([]trace.Record, 7)
		for tick := range ticks {
			for i := range records {
				records[i] = trace.Record{Tick: tick, Validator: i}
			}
			if err := sink(tick, records[:tick%7]); err != nil {
				return err
			}
		}
		return end
	}
}

func TestAPipeGivesEveryTickEvenOfASourceThatFails(t *testing.T) {
	interrupted, next := errors.New("interrupted"), 0
	err := pipe(counting(5000, interrupted), func(tick int, records []trace.Record) error {
		if tick != next || len(records) != tick%7 {
			t.Errorf("tick %d came in place of %d, with %d records", tick, next, len(records))
		}
		for i, record := range records {
			if record.Tick != tick || record.Validator != i {
				t.Errorf("tick %d has the record %+v", tick, record)
			}
		}
		next++
		return nil
	})
	if next != 5000 || !errors.Is(err, interrupted) {
		t.Errorf("%d ticks came, and then %v", next, err)
	}
}

func TestASinkThatFailsEndsTheSource(t *testing.T) {
	full := errors.New("full")
	// The sink fails in the last batch of the short source, and the long one would never end by itself.
	for _, ticks := range []int{4, 1 << 60} {
		err := pipe(counting(ticks, nil), func(tick int, _ []trace.Record) error {
			if tick > 3 {
				t.Errorf("tick %d came after the failure", tick)
			}
			if tick == 3 {
				return full
			}
			return nil
		})
		if !errors.Is(err, full) {
			t.Errorf("of %d ticks: %v", ticks, err)
		}
	}
}
