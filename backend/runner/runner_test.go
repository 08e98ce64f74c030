package runner_test

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/tobsvd/tobsvd/api/v1alpha1"
	"github.com/tobsvd/tobsvd/backend"
	"github.com/tobsvd/tobsvd/backend/rundir"
	"github.com/tobsvd/tobsvd/backend/runner"
	"github.com/tobsvd/tobsvd/verdict"
)

var simulator = runner.Options{Backend: backend.Sim, FastCrypto: true}

func ignore(backend.Progress) {}

func planned(t *testing.T, options runner.Options) *runner.Run {
	t.Helper()
	spec := v1alpha1.DefaultSpec(7)
	spec.Network.Delay.MaxPercent = 90
	spec.Adversary.Corrupt = []v1alpha1.Corrupt{{Validators: []int{5, 6}, At: 8, Strategy: v1alpha1.SplitVote}}
	spec.Adversary.Churn = &v1alpha1.Churn{Pattern: v1alpha1.ChurnRandom}
	run, err := runner.Plan(v1alpha1.NewNetwork("test", spec), options)
	if err != nil {
		t.Fatal(err)
	}
	return run
}

func execute(ctx context.Context, t *testing.T, options runner.Options, progress func(backend.Progress)) (*verdict.Result, string) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "run")
	result, err := planned(t, options).Execute(ctx, path, progress)
	if err != nil {
		t.Fatal(err)
	}
	return result, path
}

func rejudge(t *testing.T, path string) *verdict.Result {
	t.Helper()
	dir, err := runner.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	result, err := runner.Rejudge(dir)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// stored is the result and the report in a directory.
func stored(t *testing.T, path string) (files [2]string) {
	t.Helper()
	for i, name := range []string{rundir.ResultFile, rundir.ReportFile} {
		text, err := os.ReadFile(filepath.Join(path, name))
		if err != nil {
			t.Fatal(err)
		}
		files[i] = string(text)
	}
	return files
}

func TestOneSpecGivesTheSameBytesEveryWay(t *testing.T) {
	result, path := execute(t.Context(), t, simulator, ignore)
	if result.Verdict != verdict.Pass {
		t.Fatal(result.Reason)
	}
	want := stored(t, path)

	rejudge(t, path)
	if diff := cmp.Diff(want, stored(t, path)); diff != "" {
		t.Errorf("from the stored traces: %s", diff)
	}

	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	traceless := simulator
	traceless.NoTraces = true
	_, path = execute(t.Context(), t, traceless, ignore)
	if diff := cmp.Diff(want, stored(t, path)); diff != "" {
		t.Errorf("without traces, on one core: %s", diff)
	}
	if _, err := runner.Open(path); err == nil || !strings.Contains(err.Error(), "keeps no traces") {
		t.Errorf("opening a run without traces: %v", err)
	}
}

func TestAnInterruptedRunIsIncompleteAndKeepsItsTraces(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	result, path := execute(ctx, t, simulator, func(p backend.Progress) {
		if p.View == 10 {
			interrupt()
		}
	})
	if result.Verdict != verdict.Incomplete || !strings.Contains(result.Reason, "interrupted") || result.Log.Blocks == 0 {
		t.Errorf("%s with %d blocks: %s", result.Verdict, result.Log.Blocks, result.Reason)
	}
	if diff := cmp.Diff(result, rejudge(t, path)); diff != "" {
		t.Errorf("from the stored traces: %s", diff)
	}
}

func TestTracesThatDoNotFitGiveIncomplete(t *testing.T) {
	var limit syscall.Rlimit
	if err := syscall.Getrlimit(syscall.RLIMIT_FSIZE, &limit); err != nil {
		t.Fatal(err)
	}
	if err := syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: 150_000, Max: limit.Max}); err != nil {
		t.Fatal(err)
	}
	result, path := execute(t.Context(), t, simulator, ignore)
	if err := syscall.Setrlimit(syscall.RLIMIT_FSIZE, &limit); err != nil {
		t.Fatal(err)
	}
	if result.Verdict != verdict.Incomplete || !strings.Contains(result.Reason, syscall.EFBIG.Error()) {
		t.Errorf("%s: %s", result.Verdict, result.Reason)
	}
	if again := rejudge(t, path); again.Verdict != verdict.Incomplete || again.Log.Blocks == 0 {
		t.Errorf("what was stored reads %s, with %d blocks", again.Verdict, again.Log.Blocks)
	}
}

func TestAReportThatCannotBeStoredGivesIncomplete(t *testing.T) {
	path := t.TempDir()
	result, err := planned(t, simulator).Execute(t.Context(), path, func(backend.Progress) {
		if err := os.MkdirAll(filepath.Join(path, rundir.ReportFile), 0o755); err != nil {
			t.Error(err)
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	kept, err := runner.ReadResult(path)
	if err != nil || result.Verdict != verdict.Incomplete || kept.Verdict != verdict.Incomplete {
		t.Errorf("the result is %s, and the stored one %+v (%v)", result.Verdict, kept, err)
	}
}

func TestAReportWarnsOfAnEditedSpec(t *testing.T) {
	_, path := execute(t.Context(), t, simulator, ignore)
	if strings.Contains(stored(t, path)[1], "WARNING") {
		t.Error("the report of an untouched run warns")
	}
	dir, err := runner.Open(filepath.Join(path, rundir.ResultFile))
	if err == nil {
		err = dir.WriteSpec(v1alpha1.NewNetwork("test", v1alpha1.DefaultSpec(9)))
	}
	if err != nil {
		t.Fatal(err)
	}
	rejudge(t, path)
	if !strings.Contains(stored(t, path)[1], "does not fit the traces") {
		t.Error("the report does not warn")
	}
	if _, err := runner.Open(filepath.Dir(path)); err == nil || !strings.Contains(err.Error(), "such as "+path) {
		t.Errorf("opening the directory above: %v", err)
	}
}

func TestABackendThatFailsGivesIncomplete(t *testing.T) {
	broken := runner.Options{Backend: backend.Local, Launch: func(context.Context, backend.Job) error { return errors.New("no ports are free") }}
	if result, _ := execute(t.Context(), t, broken, ignore); result.Verdict != verdict.Incomplete || result.Reason != "No ports are free." {
		t.Errorf("%s: %s", result.Verdict, result.Reason)
	}
}

func TestABackendsRefusalLeavesNoDirectory(t *testing.T) {
	refusal := backend.Refusal{Err: errors.New("no cluster")}
	refusing := runner.Options{Backend: backend.Kubernetes, Launch: func(context.Context, backend.Job) error { return refusal }}
	path := filepath.Join(t.TempDir(), "run")
	if _, err := planned(t, refusing).Execute(t.Context(), path, ignore); !errors.Is(err, refusal) {
		t.Errorf("the error is %v", err)
	}
	if _, err := os.Stat(path); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("the directory: %v", err)
	}
}

func TestRunsOfOneMomentGetTheirOwnDirectories(t *testing.T) {
	parent, now := t.TempDir(), time.Date(2030, 1, 2, 3, 4, 5, 0, time.UTC)
	for _, want := range []string{"name-20300102-030405", "name-20300102-030405-2", "name-20300102-030405-3"} {
		if got, err := runner.NewDirectory(parent, "name", now); err != nil || got != filepath.Join(parent, want) {
			t.Errorf("got %s (%v), want %s", got, err, want)
		}
	}
}
