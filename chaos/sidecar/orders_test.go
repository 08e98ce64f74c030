package sidecar

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/tobsvd/tobsvd/api/v1alpha1"
	"github.com/tobsvd/tobsvd/node/control"
)

var testGenesis = time.Date(2030, 1, 1, 0, 0, 0, 0, time.UTC)

func sleep(validator, from, to int) v1alpha1.Sleep {
	return v1alpha1.Sleep{Window: v1alpha1.Window{Validators: []int{validator}, From: from, To: to}}
}

func corrupt(validator, at int) v1alpha1.Corrupt {
	return v1alpha1.Corrupt{Validators: []int{validator}, At: at, Strategy: v1alpha1.Censor}
}

// firstOrders has validator 0 asleep in the past and the future of tick 20, 1 asleep over it, and 6 corrupt before it.
func firstOrders() Orders {
	spec := v1alpha1.DefaultSpec(7)
	spec.Adversary.Sleep = []v1alpha1.Sleep{sleep(0, 4, 8), sleep(0, 30, 34), sleep(1, 18, 26)}
	spec.Adversary.Corrupt = []v1alpha1.Corrupt{corrupt(6, 10)}
	return Orders{Revision: 1, Genesis: testGenesis, Spec: spec}
}

func mustCheck(t *testing.T, orders Orders) *standing {
	t.Helper()
	checked, refusal := orders.check(7)
	if refusal != nil {
		t.Fatal(refusal)
	}
	return checked
}

func TestRevisionsDuringTick20(t *testing.T) {
	addSleep := func(s v1alpha1.Sleep) func(*Orders) {
		return func(o *Orders) { o.Spec.Adversary.Sleep = append(o.Spec.Adversary.Sleep, s) }
	}
	addCorruption := func(c v1alpha1.Corrupt) func(*Orders) {
		return func(o *Orders) { o.Spec.Adversary.Corrupt = append(o.Spec.Adversary.Corrupt, c) }
	}
	for name, test := range map[string]struct {
		change  func(*Orders)
		refusal string
	}{
		"the same again":                {func(o *Orders) { o.Revision = 1 }, ""},
		"a sleep with enough notice":    {addSleep(sleep(0, 22, 24)), ""},
		"a sleep at the next tick":      {addSleep(sleep(0, 21, 24)), "changes tick 21"},
		"a sleep in the past":           {addSleep(sleep(0, 12, 14)), "changes tick 12"},
		"news of another's sleep":       {addSleep(sleep(2, 19, 24)), ""},
		"a future sleep withheld":       {func(o *Orders) { o.Spec.Adversary.Sleep[1] = sleep(2, 30, 34) }, ""},
		"a past sleep shortened":        {func(o *Orders) { o.Spec.Adversary.Sleep[0].To = 6 }, "changes tick 6"},
		"a past pause made a crash":     {func(o *Orders) { o.Spec.Adversary.Sleep[0].Mode = v1alpha1.Crash }, "changes tick 4"},
		"another woken early":           {func(o *Orders) { o.Spec.Adversary.Sleep[2].To = 22 }, ""},
		"late news of another's waking": {func(o *Orders) { o.Spec.Adversary.Sleep[2].To = 19 }, ""},
		"a corruption with notice":      {addCorruption(corrupt(0, 40)), ""},
		"a past corruption undone":      {func(o *Orders) { o.Spec.Adversary.Corrupt = nil }, "changes tick 10"},
		"a past strategy changed":       {func(o *Orders) { o.Spec.Adversary.Corrupt[0].Strategy = v1alpha1.Silent }, "changes tick 10"},
		"an earlier end":                {func(o *Orders) { o.Spec.Views = 6 }, ""},
		"another seed":                  {func(o *Orders) { o.Spec.Seed++ }, "may change only"},
		"another genesis":               {func(o *Orders) { o.Genesis = o.Genesis.Add(1) }, "genesis cannot change"},
		"one revision with two plans":   {func(o *Orders) { o.Revision, o.Spec.Views = 1, 50 }, "give a higher revision"},
		"leave granted to break rules":  {func(o *Orders) { o.Spec.Adversary.AllowOutsideModel = true }, "may change only"},
		"an end in the past":            {func(o *Orders) { o.Spec.Views = 4 }, "changes tick 19"},
	} {
		t.Run(name, func(t *testing.T) {
			next := firstOrders()
			next.Revision = 2
			test.change(&next)
			now := testGenesis.Add(20 * next.Spec.Delta.Duration)
			refusal := mustCheck(t, firstOrders()).admit(mustCheck(t, next), 0, now)
			if (refusal == nil) != (test.refusal == "") || refusal != nil && !strings.Contains(refusal.Reason, test.refusal) {
				t.Errorf("got %v, want %q", refusal, test.refusal)
			}
		})
	}
}

func TestAnOlderRevisionIsRefused(t *testing.T) {
	newer := firstOrders()
	newer.Revision = 3
	if refusal := mustCheck(t, newer).admit(mustCheck(t, firstOrders()), 0, testGenesis); refusal == nil || refusal.Code != http.StatusConflict {
		t.Errorf("got %v, want a conflict", refusal)
	}
}

func TestAScheduleHoldsOnlyItsValidatorsPart(t *testing.T) {
	orders := firstOrders()
	orders.Spec.Adversary.Sleep[1].Mode = v1alpha1.Crash
	orders.Spec.Adversary.Corrupt = append(orders.Spec.Adversary.Corrupt, corrupt(0, 60))
	got := mustCheck(t, orders).schedule(0)
	want := &control.Schedule{
		Timebase: control.Timebase{Genesis: testGenesis, Delta: 250 * time.Millisecond}, LastTick: 162, HandOver: 60, Workload: true,
		Sleep: control.Spans{{From: 4, To: 8}}, Exit: control.Spans{{From: 30, To: 34}}, Recover: control.Spans{{From: 34, To: 38}},
		Shape: got.Shape, DrainTicks: 6,
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}
