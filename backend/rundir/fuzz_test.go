package rundir_test

import (
	"bytes"
	"encoding/json"
	"flag"
	"os"
	"testing"
	"testing/fstest"

	"github.com/tobsvd/tobsvd/api/v1alpha1"
	"github.com/tobsvd/tobsvd/backend/rundir"
	"github.com/tobsvd/tobsvd/node/clock"
	"github.com/tobsvd/tobsvd/verdict"
)

// FuzzTraces replaces the plan and one validator's trace in the smallest run that passes.
func FuzzTraces(f *testing.F) {
	// By default the fuzzer stops for up to a minute to shorten each input that reaches new code.
	if minimize := flag.Lookup("test.fuzzminimizetime").Value; minimize.String() == "1m0s" {
		must(f, minimize.Set("20x"))
	}
	spec := v1alpha1.DefaultSpec(2)
	spec.Views, spec.Workload.TxPerView = 1, 1
	dir, _ := store(f, spec)
	run, err := dir.ReadRun()
	must(f, err)
	const keptFile, fuzzedFile = rundir.TracesDir + "/validator-0.jsonl", rundir.TracesDir + "/validator-1.jsonl"
	kept, err := os.ReadFile(dir.Path(keptFile))
	must(f, err)
	whole, err := os.ReadFile(dir.Path(fuzzedFile))
	must(f, err)
	judge := func(planned, records []byte) *verdict.Result {
		return rundir.JudgeFiles(fstest.MapFS{rundir.PlanFile: {Data: planned}, keptFile: {Data: kept}, fuzzedFile: {Data: records}}, run)
	}
	if result := judge(nil, whole); result.Verdict != verdict.Pass {
		f.Fatalf("before any edit: %s: %s", result.Verdict, result.Reason)
	}
	f.Add([]byte{}, whole)
	f.Add([]byte(`{"tick":3,"validator":1,"state":"down"}`), whole[:len(whole)/2])
	f.Add([]byte(`{"tick":-1,"validator":9,"state":"x"}`), []byte("null\n[]\n"+`{"tick":5,"validator":1,"state":"awake","sent":[1,2,3],"vote":{"log":"0"}}`))
	f.Fuzz(func(t *testing.T, planned, records []byte) {
		result := judge(planned, records)
		_, err := json.Marshal(result)
		must(t, err)
		lacksTicks := bytes.Count(records, []byte("\n")) < clock.LastTick(spec.Views)
		if result.Verdict == verdict.Pass && lacksTicks && result.Model.OutageTicks == 0 && !bytes.Contains(planned, []byte("down")) {
			t.Error("a trace that lacks ticks passes")
		}
	})
}
