package plan_test

import (
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/tobsvd/tobsvd/api/v1alpha1"
	"github.com/tobsvd/tobsvd/chaos/plan"
	"github.com/tobsvd/tobsvd/internal/seededcheck"
	"github.com/tobsvd/tobsvd/node/trace"
)

// oneToSpare has two corrupt of six, so that one honest validator may be away at a time.
func oneToSpare(t *testing.T, sleeps ...v1alpha1.Sleep) *plan.Plan {
	return mustPlan(t, specWith(6, v1alpha1.Adversary{Sleep: sleeps, Corrupt: []v1alpha1.Corrupt{corrupt(0, 4, 5)}}))
}

func TestTwoSleepsCannotBreakTheBoundTogether(t *testing.T) {
	base := oneToSpare(t)
	p, err := base.AddSleep(pause(10, 20, 0), nil)
	if err != nil || p.State(0, 10) != trace.Asleep || base.State(0, 10) != trace.Awake {
		t.Fatalf("got %+v, %v", p, err)
	}
	if _, err = p.AddSleep(pause(21, 30, 1), nil); violationOf(t, err).Tick != 21 {
		t.Errorf("got %v", err)
	}
	if _, err = p.AddSleep(pause(22, 30, 1), nil); err != nil {
		t.Error(err)
	}
}

func TestACorruptionIsRefusedForThePast(t *testing.T) {
	p, outages := mustPlan(t, v1alpha1.DefaultSpec(3)), []plan.Outage{{Validator: 0, From: 10, To: 20}}
	_, err := p.AddCorruption(corrupt(26, 2), outages)
	if got := violationOf(t, err); got.Tick != 21 || !slices.Contains(got.Blame, "the outage of validator 0 from tick 10") {
		t.Errorf("got %v", got)
	}
	if _, err = p.AddCorruption(corrupt(27, 2), outages); err != nil {
		t.Error(err)
	}
}

func TestAnOldViolationBlocksNothing(t *testing.T) {
	p, outages := oneToSpare(t), []plan.Outage{{Validator: 0, From: 4, To: 8}, {Validator: 1, From: 6, To: 8}}
	if got := p.BoundViolation(outages); got == nil || got.Tick != 6 {
		t.Errorf("got %v", got)
	}
	if _, err := p.AddSleep(pause(10, 20, 2), outages); err != nil {
		t.Error(err)
	}
}

func TestAnOpenEndedRunIsBoundForEver(t *testing.T) {
	spec := v1alpha1.DefaultSpec(1)
	spec.OpenEnded = true
	if _, err := mustPlan(t, spec).AddSleep(crash(5000, plan.Never, 0), nil); violationOf(t, err).Tick != 5000 {
		t.Errorf("got %v", err)
	}
}

func TestWakeEndsOnlyTheSleepThatHasBegun(t *testing.T) {
	p := mustPlan(t, specWith(4, v1alpha1.Adversary{Sleep: []v1alpha1.Sleep{pause(4, 40, 0, 1), pause(60, 70, 0)}}))
	want := []v1alpha1.Sleep{pause(4, 40, 1), pause(4, 20, 0), pause(60, 70, 0)}
	if diff := cmp.Diff(want, p.Wake([]int{0}, 20).Spec.Adversary.Sleep); diff != "" {
		t.Error(diff)
	}
}

func TestWithholdTakesOnlyWhatHelps(t *testing.T) {
	p := oneToSpare(t, pause(4, 14, 1), pause(20, 30, 0), pause(40, 50, 2), pause(80, 90, 3))
	after, withheld := p.Withhold([]plan.Outage{{Validator: 0, From: 10, To: 60}}, 12)
	diff := cmp.Diff([]v1alpha1.Sleep{pause(40, 50, 2)}, withheld) +
		cmp.Diff([]v1alpha1.Sleep{pause(4, 14, 1), pause(20, 30, 0), pause(80, 90, 3)}, after.Spec.Adversary.Sleep)
	if diff != "" {
		t.Error(diff)
	}
}

func TestWithholdSavesTheBoundWheneverItCanBeSaved(t *testing.T) {
	seededcheck.Check(t, func(t *rapid.T) {
		spec := anySpec(t)
		spec.Adversary.Churn = &v1alpha1.Churn{Pattern: v1alpha1.ChurnRandom, SleepPercent: 80}
		p := mustPlan(t, spec)
		p.Spec.Adversary.AllowOutsideModel = false
		now := rapid.IntRange(0, p.LastTick).Draw(t, "now")
		outages := []plan.Outage{{Validator: rapid.IntRange(0, spec.Validators-1).Draw(t, "down"), From: now, To: now + 30}}
		after, withheld := p.Withhold(outages, now)

		sleepless := p.Spec
		sleepless.Adversary.AllowOutsideModel = true
		sleepless.Adversary.Sleep = slices.DeleteFunc(slices.Clone(sleepless.Adversary.Sleep), func(s v1alpha1.Sleep) bool { return s.From >= now })
		if mustPlan(t, sleepless).BoundViolation(outages) == nil && after.BoundViolation(outages) != nil {
			t.Fatalf("still %v", after.BoundViolation(outages))
		}
		if p.BoundViolation(outages) == nil && len(withheld) > 0 || slices.ContainsFunc(withheld, func(s v1alpha1.Sleep) bool { return s.From < now }) {
			t.Fatalf("withheld %v", withheld)
		}
	})
}
