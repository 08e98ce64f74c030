package local_test

import (
	"encoding/json"
	"testing"

	"github.com/tobsvd/tobsvd/search"
	"github.com/tobsvd/tobsvd/verdict"
)

func TestAScriptPlaysOverRealLinksAsInTheSimulator(t *testing.T) {
	t.Parallel()
	const fields = `validators: 3, views: 2, delta: 500ms, adversary: {allowOutsideModel: true,
		corrupt: [{validators: [1, 2], at: 0, strategy: Scripted}],
		script: {blocks: [{name: fork, parent: genesis}], moves: [
			{before: 6, from: 1, send: Vote, view: 1, log: fork, late: true}, {before: 6, from: 2, send: Vote, view: 1, log: fork}]}}`
	_, played := onTime(t, fields, nil)
	want(t, played, verdict.OutsideModel)
	got, simulated := played.Checks.Safety.First, start(t, fields, "--backend", "sim").result().Checks.Safety.First
	if got == nil || simulated == nil || got.Detail != simulated.Detail {
		t.Errorf("the violation of safety is %+v, and in the simulator %+v", got, simulated)
	}
}

func TestAShrunkCounterexampleReplaysAsProcesses(t *testing.T) {
	hunt := launch(t, "", "search", "--outside-model", "--check", "safety", "--first", "--out", t.TempDir(), "-o", "json")
	var report search.Report
	if code := hunt.exitCode(); json.Unmarshal(hunt.stdout.Bytes(), &report) != nil || code != 1 {
		t.Fatalf("exit code %d: %s", code, &hunt.stderr)
	}
	// The search takes every core, so only the replay runs beside other networks.
	t.Parallel()
	for attempt := 1; ; attempt++ {
		result := launch(t, "", "run", report.Counterexamples[0], "--out", t.TempDir(), "-o", "json").result()
		want(t, result, verdict.OutsideModel)
		if result.Checks.Safety.Violations > 0 {
			return
		}
		if !late(result) || attempt == attempts {
			t.Fatal("safety held:", result.Reason)
		}
	}
}
