package main

import (
	"encoding/json"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/tobsvd/tobsvd/verdict"
)

// transcript is what a command line gave.
type transcript struct{ stdout, stderr string }

// expectExit runs a command line with a spec's fields on standard input.
func expectExit(t *testing.T, want int, fields, line string) transcript {
	t.Helper()
	var stdout, stderr strings.Builder
	root := newRoot()
	root.SetIn(strings.NewReader(fmt.Sprintf("{apiVersion: tobsvd.io/v1alpha1, kind: TobsvdNetwork, metadata: {name: test}, spec: {%s}}", fields)))
	root.SetOut(&stdout)
	root.SetErr(&stderr)
	root.SetArgs(strings.Fields(line))
	if got := execute(t.Context(), root); got != want {
		t.Fatalf("`tobsvd %s` exits with %d, not %d:\n%s%s", line, got, want, &stdout, &stderr)
	}
	return transcript{stdout.String(), stderr.String()}
}

func fileText(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

const (
	threeHonest = "validators: 3, views: 10"
	allAsleep   = "sleep: [{validators: [0, 1, 2], from: 8, to: 12}]"
)

func TestRunAndReportPrintTheStoredResult(t *testing.T) {
	t.Chdir(t.TempDir())
	ran := expectExit(t, 0, threeHonest, "run - --backend sim --out a -o json --junit ci/junit.xml")
	var result verdict.Result
	if err := json.Unmarshal([]byte(ran.stdout), &result); err != nil || result.Log.Blocks != 10 {
		t.Errorf("the result has %d blocks (%v)", result.Log.Blocks, err)
	}
	if diff := cmp.Diff(fileText(t, "a/result.json"), ran.stdout) + cmp.Diff(ran.stdout, expectExit(t, 0, "", "report a -o json").stdout); diff != "" {
		t.Error(diff)
	}
	if !strings.Contains(ran.stderr, "view 0 of 10") || strings.Contains(ran.stderr, "\x1b") {
		t.Errorf("the progress is %q", ran.stderr)
	}
	for text, want := range map[string]string{
		fileText(t, "ci/junit.xml"):                         `<testcase classname="test.checks" name="safety">`,
		expectExit(t, 0, "", "report a").stdout:             "Best-case latency             6Δ     6.00Δ      6.00Δ",
		expectExit(t, 0, "", "report a -o markdown").stdout: "| Expected latency | 10Δ | 6.00Δ | 6.00Δ |",
	} {
		if !strings.Contains(text, want) {
			t.Errorf("%q is missing from:\n%s", want, text)
		}
	}
	expectExit(t, 2, "validators: 4", "run - --backend sim --out a")
	if fileText(t, "a/result.json") != ran.stdout {
		t.Error("a second run changed the first one's directory")
	}
}

func TestWhatIsRefusedWritesNothing(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, test := range []struct{ fields, line, want string }{
		{threeHonest + ", adversary: {" + allAsleep + "}", "run - --backend sim", "allowOutsideModel"},
		{threeHonest + ", adversary: {" + allAsleep + "}", "run - --out a", "allowOutsideModel"},
		{threeHonest, "run - --fast-crypto", "--backend sim"},
		{threeHonest, "run - --traces=false", "--backend sim"},
		{threeHonest, "run - -n lab", "--backend kubernetes"},
		{threeHonest, "run - -o yaml", "markdown"},
		{threeHonest, "sweep -", "--vary"},
		{threeHonest, "sweep - --vary seed=1,2", "--seeds 1,2"},
		{threeHonest, "sweep - --seeds 1..3 --jobs 0", "--jobs"},
		{threeHonest, "sweep - --vary corrupt=0..2", "corrupt=2"},
		{"", "report .", "not a run directory"},
		{"", "compare a b", "result.json"},
	} {
		if got := expectExit(t, 2, test.fields, test.line); got.stdout != "" || !strings.Contains(got.stderr, test.want) {
			t.Errorf("`tobsvd %s` gives %q, which lacks %q", test.line, got, test.want)
		}
	}
	if entries, err := os.ReadDir("."); err != nil || len(entries) > 0 {
		t.Errorf("the directory holds %v (%v)", entries, err)
	}
}

func TestEachEndingHasItsExitCode(t *testing.T) {
	t.Chdir(t.TempDir())
	const sim = " --backend sim --fast-crypto"
	expectExit(t, 0, "validators: 3, views: 100", "run - --out honest"+sim)
	expectExit(t, 0, "validators: 3, views: 100, adversary: {corrupt: [{validators: [2], at: 0, strategy: Censor}]}", "run - --out censored"+sim)
	expectExit(t, 3, threeHonest+", adversary: {allowOutsideModel: true, "+allAsleep+"}", "run - --out halted"+sim)
	expectExit(t, 0, "", "compare censored honest/result.json")
	if got := expectExit(t, 1, "", "compare honest censored"); !strings.Contains(got.stdout, "Regression in expectedLatency") {
		t.Error(got.stdout)
	}
	if err := os.Truncate("censored/traces/sim.jsonl", 10_000); err != nil {
		t.Fatal(err)
	}
	expectExit(t, 4, "", "report censored")
	expectExit(t, 4, "", "compare honest censored")

	if got := expectExit(t, 0, threeHonest, "sweep - --vary corrupt=0,max -o csv"+sim); strings.Count(got.stdout, "\n") != 3 {
		t.Error(got.stdout)
	}
	expectExit(t, 3, threeHonest+", adversary: {allowOutsideModel: true}", "sweep - --vary corrupt=0..2"+sim)
}
