package collect

import (
	"bufio"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/tobsvd/tobsvd/backend/rundir"
	"github.com/tobsvd/tobsvd/node/trace"
	"github.com/tobsvd/tobsvd/node/tracefile"
)

// Tail reads the traces of a run directory in the order of ticks, while they grow.
type Tail struct {
	dir     *rundir.Dir
	offsets map[string]int64
	next    int
}

// NewTail starts at tick 0.
func NewTail(dir *rundir.Dir) *Tail { return &Tail{dir: dir, offsets: map[string]int64{}} }

// batchTicks bounds the records in memory while a long run is caught up with.
const batchTicks = 64

// Advance gives each tick up to the last to onTick, once, with its records in the order of validators. A record that
// was stored after its tick had been given goes to onLate.
func (t *Tail) Advance(last int, onTick func(tick int, records []trace.Record), onLate func(*trace.Record)) error {
	for {
		through := max(t.next-1, min(last, t.next+batchTicks-1))
		records, err := t.read(through)
		if err != nil {
			return err
		}
		slices.SortStableFunc(records, func(a, b trace.Record) int { return cmp.Or(a.Tick-b.Tick, a.Validator-b.Validator) })
		for ; len(records) > 0 && records[0].Tick < t.next; records = records[1:] {
			onLate(&records[0])
		}
		for ; t.next <= through; t.next++ {
			n := 0
			for n < len(records) && records[n].Tick == t.next {
				n++
			}
			onTick(t.next, records[:n])
			records = records[n:]
		}
		if t.next > last {
			return nil
		}
	}
}

func (t *Tail) read(through int) (records []trace.Record, err error) {
	entries, err := os.ReadDir(t.dir.Path(rundir.TracesDir))
	if err != nil {
		return nil, err
	}
	for _, entry := range entries {
		if tracefile.IsName(entry.Name()) {
			if records, err = t.readFile(records, entry.Name(), through); err != nil {
				return nil, fmt.Errorf("reading %s: %w", entry.Name(), err)
			}
		}
	}
	return records, nil
}

func (t *Tail) readFile(records []trace.Record, name string, through int) (_ []trace.Record, err error) {
	file, err := os.Open(t.dir.Path(rundir.TracesDir, name))
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	if _, err := file.Seek(t.offsets[name], io.SeekStart); err != nil {
		return nil, err
	}
	for lines := bufio.NewReader(file); ; {
		line, err := lines.ReadBytes('\n')
		if errors.Is(err, io.EOF) {
			return records, nil
		}
		var record trace.Record
		if err == nil {
			err = json.Unmarshal(line, &record)
		}
		if err != nil || record.Tick > through {
			return records, err
		}
		records = append(records, record)
		t.offsets[name] += int64(len(line))
	}
}
