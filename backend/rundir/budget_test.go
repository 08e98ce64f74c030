package rundir_test

import (
	"encoding/json"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/tobsvd/tobsvd/api/specfile"
	"github.com/tobsvd/tobsvd/backend/rundir"
	"github.com/tobsvd/tobsvd/node/peerset"
	"github.com/tobsvd/tobsvd/node/trace"
	"github.com/tobsvd/tobsvd/verdict"
)

const manyEntries = 1 << 20

// cheaply fails the test if reading takes as much memory as the shortest text of manyEntries does.
func cheaply(t *testing.T, read func()) {
	t.Helper()
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	read()
	runtime.ReadMemStats(&after)
	if taken := after.TotalAlloc - before.TotalAlloc; taken > 2*manyEntries {
		t.Errorf("reading took %d bytes", taken)
	}
}

func TestALineThatWouldSwellIsSkippedUnread(t *testing.T) {
	for name, c := range map[string]struct{ start, entry, reason string }{
		"empty objects":         {`"counted":[`, `{},`, "too much memory"},
		"the wrong type":        {`"moves":[`, `0,`, "too much memory"},
		"nulls":                 {`"blocks" : [`, `null,`, "too much memory"},
		"lists":                 {`"outputs":[`, `[],`, "too much memory"},
		"another case":          {`"MOVEſ":[`, `{},`, "too much memory"},
		"an escaped name":       {`"\u006doves":[`, `{},`, "too much memory"},
		"after a tricky string": {`"state":"\"[\\","drops":[`, `{},`, "too much memory"},
		"nesting":               {`"moves":[`, `[[`, "nested"},
	} {
		t.Run(name, func(t *testing.T) {
			dir, _ := store(t, smallSpec())
			edit(t, dir.Path(rundir.TracesDir, "validator-1.jsonl"), func(text []byte) []byte {
				return append([]byte("{"+c.start+strings.Repeat(c.entry, manyEntries)+"{}]}\n"), text...)
			})
			cheaply(t, func() {
				result := judge(t, dir)
				if result.Verdict != verdict.Incomplete || !strings.Contains(result.Reason, c.reason) || result.Model.OutageTicks > 0 {
					t.Errorf("got %s, with %d ticks missing: %s", result.Verdict, result.Model.OutageTicks, result.Reason)
				}
			})
		})
	}
}

func TestALongLineMaySwellLess(t *testing.T) {
	dir, _ := store(t, smallSpec())
	line := `{"moves":[` + strings.Repeat("{},"+strings.Repeat(" ", 21), 200_000) + "{}]}\n"
	must(t, os.WriteFile(dir.Path(rundir.TracesDir, "padded.jsonl"), []byte(line), 0o644))
	if reason := judge(t, dir).Reason; !strings.Contains(reason, "too much memory") {
		t.Error(reason)
	}
}

func TestADocumentThatWouldSwellIsRefused(t *testing.T) {
	dir, _ := store(t, smallSpec())
	refused := func(name, start, entry string, read func() error) {
		t.Helper()
		must(t, os.WriteFile(dir.Path(name), []byte(`{"formatVersion":1,`+start+strings.Repeat(entry+",", manyEntries)+entry+"]}"), 0o644))
		if err := read(); err == nil || !strings.Contains(err.Error(), "too much memory") {
			t.Errorf("%s with %s gives %v", name, start, err)
		}
	}
	readRun := func() error { _, err := dir.ReadRun(); return err }
	refused(rundir.RunFile, `"injections":[`, `{}`, readRun)
	refused(rundir.RunFile, `"notes":[`, `"a note"`, readRun)
	refused(rundir.ResultFile, `"recoveries":[`, `{}`, func() error { _, err := dir.ReadResult(); return err })
}

// Each list has the shortest entries that can be written.
func TestTheDensestRecordsAreWithinTheBudget(t *testing.T) {
	const n = 10_000
	ids := slices.Repeat([]trace.ID{1}, n)
	lines := []string{`{"aLaterField":[` + strings.Repeat("{},", n) + "{}]}"}
	for _, record := range []trace.Record{
		{Blocks: make([]trace.Block, n)}, {Blocks: []trace.Block{{Txs: ids}}}, {Submitted: make([]trace.Submission, n)},
		{Counted: make([]trace.Counted, n)}, {Outputs: make([]trace.Output, n)}, {Decision: &trace.Decision{Delivered: ids}},
		{Moves: make([]trace.Move, n)}, {Skipped: make([]int, n)}, {Sent: make([]int32, peerset.Capacity)}, {Drops: make([]trace.Drop, n)},
	} {
		line, err := json.Marshal(record)
		must(t, err)
		lines = append(lines, string(line))
	}
	dir, _ := store(t, smallSpec())
	must(t, os.WriteFile(dir.Path(rundir.TracesDir, "dense.jsonl"), []byte(strings.Join(lines, "\n")), 0o644))
	read := 0
	_, err := dir.Judge(verdict.Observer{Tick: func(tick verdict.Tick) {
		if tick.Tick == 0 {
			read = len(tick.Records) - smallSpec().Validators
		}
	}})
	if must(t, err); read != len(lines) {
		t.Errorf("%d of %d lines were read", read, len(lines))
	}
}

func TestAHugeSpecIsCut(t *testing.T) {
	dir, _ := store(t, smallSpec())
	must(t, os.Truncate(dir.Path(rundir.SpecFile), 10*specfile.MaxBytes))
	if text, err := dir.SpecText(); err != nil || len(text) != specfile.MaxBytes+1 {
		t.Errorf("got %d bytes, %v", len(text), err)
	}
}
