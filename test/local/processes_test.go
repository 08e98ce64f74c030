package local_test

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/tobsvd/tobsvd/backend/local"
	"github.com/tobsvd/tobsvd/backend/rundir"
	"github.com/tobsvd/tobsvd/verdict"
)

func allGone(members []local.Member) bool {
	return !slices.ContainsFunc(members, func(m local.Member) bool { return !gone(m.ValidatorPID) || !gone(m.SidecarPID) })
}

func TestCtrlCEndsEveryChildAndKeepsTheTraces(t *testing.T) {
	t.Parallel()
	r := start(t, "validators: 3, views: 100")
	r.reach(8)
	members := r.members()
	r.signal(members[0].ValidatorPID, syscall.SIGSTOP)
	// A terminal signals the whole process group.
	r.signal(-r.Process.Pid, syscall.SIGINT)
	result := r.result()
	want(t, result, verdict.Incomplete)
	if !strings.Contains(result.Reason, "interrupted") || result.Run.Ticks < 8 || !allGone(members) {
		t.Errorf("got %q after %d ticks; that the children are gone is %v", result.Reason, result.Run.Ticks, allGone(members))
	}
}

func TestChildrenEndWithAKilledParent(t *testing.T) {
	t.Parallel()
	r := start(t, "validators: 3, views: 100")
	r.reach(8)
	members := r.members()
	r.signal(r.Process.Pid, syscall.SIGKILL)
	eventually(t, "the children to end", func() bool { return allGone(members) })
	result := launch(t, "", "report", r.dir, "-o", "json").result()
	want(t, result, verdict.Incomplete)
	if result.Run.Ticks < 8 {
		t.Errorf("the traces have %d ticks", result.Run.Ticks)
	}
}

func TestTwoRunsOfOneSpecAtOnceDoNotCollide(t *testing.T) {
	t.Parallel()
	const fields = "validators: 3, views: 2"
	runs := []*run{start(t, fields), start(t, fields)}
	runs[0].reach(0)
	if intruder := launch(t, document(fields), "run", "-", "--out", runs[0].dir); intruder.exitCode() != 2 {
		t.Errorf("a third run into the first one's directory said: %s", &intruder.stderr)
	}
	for _, r := range runs {
		if result := r.result(); !late(result) {
			want(t, result, verdict.Pass)
		}
	}
}

func TestAKilledValidatorIsRestartedAndDecidesAgain(t *testing.T) {
	t.Parallel()
	r := start(t, "validators: 4, views: 8")
	r.reach(9)
	r.signal(r.members()[3].ValidatorPID, syscall.SIGKILL)
	result := r.result()
	if result.Verdict != verdict.Pass {
		want(t, result, verdict.OutsideModel)
	}
	if timeline := r.timeline(3, 35); !regexp.MustCompile(`^[am]+\.+[rm]+[am]+$`).MatchString(timeline) || len(result.Recoveries) != 1 {
		t.Errorf("validator 3 was %s, with the recoveries %+v", timeline, result.Recoveries)
	}
	if last := r.records(3)[34]; result.Verdict == verdict.Pass && last.Decision == nil {
		t.Errorf("it did not decide again: %+v", last)
	}
}

func TestKilledSidecarsAreRestartedAndCarryOn(t *testing.T) {
	t.Parallel()
	r := start(t, `validators: 4, views: 7, adversary: {
		sleep: [{validators: [0], from: 20, to: 24}], corrupt: [{validators: [3], at: 2, strategy: Censor}]}`)
	r.reach(6)
	r.signal(r.members()[0].SidecarPID, syscall.SIGKILL)
	r.signal(r.members()[3].SidecarPID, syscall.SIGKILL)
	if result := r.result(); result.Verdict != verdict.Pass {
		want(t, result, verdict.OutsideModel)
	}
	for validator, pattern := range map[int]string{0: `^[am]{20}z{4}[am]{7}$`, 3: `^[am]{2}b+\.*b+$`} {
		if timeline := r.timeline(validator, 31); !regexp.MustCompile(pattern).MatchString(timeline) {
			t.Errorf("validator %d was %s, want %s", validator, timeline, pattern)
		}
	}
}

func TestATraceThatCannotBeWrittenEndsTheRunAsIncomplete(t *testing.T) {
	t.Parallel()
	r := start(t, "validators: 3, views: 100, adversary: {sleep: [{validators: [1], from: 0, to: 4, mode: Crash}]}")
	r.reach(0)
	if err := os.WriteFile(filepath.Join(r.dir, rundir.TracesDir, "validator-1.4.jsonl"), nil, 0o600); err != nil {
		t.Fatal(err)
	}
	result := r.result()
	want(t, result, verdict.Incomplete)
	if !strings.Contains(result.Reason, "1: writing the trace") {
		t.Errorf("the reason is %q", result.Reason)
	}
}

// SIGABRT ends a Go program as a panic does.
func TestAValidatorThatFailsByItselfIsNoOutage(t *testing.T) {
	t.Parallel()
	r := start(t, "validators: 3, views: 100")
	r.reach(2)
	r.signal(r.members()[1].ValidatorPID, syscall.SIGABRT)
	result := r.result()
	want(t, result, verdict.Incomplete)
	if !strings.Contains(result.Reason, "validator-1.log") {
		t.Errorf("the reason is %q", result.Reason)
	}
}
