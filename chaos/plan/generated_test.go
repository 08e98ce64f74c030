package plan_test

import (
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/tobsvd/tobsvd/api/v1alpha1"
	"github.com/tobsvd/tobsvd/chaos/plan"
	"github.com/tobsvd/tobsvd/internal/seededcheck"
	"github.com/tobsvd/tobsvd/node/clock"
	"github.com/tobsvd/tobsvd/node/keys"
	"github.com/tobsvd/tobsvd/node/trace"
)

func TestGeneratedFaultsStayInsideTheBound(t *testing.T) {
	patterns := []v1alpha1.ChurnPattern{"", v1alpha1.ChurnRandom, v1alpha1.ChurnAlternating, v1alpha1.ChurnSwing, v1alpha1.ChurnTightest}
	seededcheck.Check(t, func(t *rapid.T) {
		spec := anySpec(t)
		spec.Protocol = rapid.SampledFrom([]v1alpha1.Protocol{v1alpha1.TOBSVD, v1alpha1.TOBSVD, v1alpha1.GA2, v1alpha1.GA3}).Draw(t, "protocol")
		before := naiveMargins(mustPlan(t, spec))
		pattern := rapid.SampledFrom(patterns).Draw(t, "pattern")
		if pattern != "" {
			spec.Adversary.Churn = &v1alpha1.Churn{
				Pattern: pattern, SleepPercent: rapid.IntRange(0, 100).Draw(t, "percent"), Period: rapid.IntRange(3, 30).Draw(t, "period"),
			}
		}
		move := rapid.SampledFrom([]v1alpha1.LeaderMove{"", v1alpha1.SleepLeader, v1alpha1.CorruptLeader}).Draw(t, "move")
		if move != "" && spec.Protocol == v1alpha1.TOBSVD {
			spec.Adversary.Leaders = &v1alpha1.LeaderAttack{Move: move}
		}
		original := spec.DeepCopy()
		p := mustPlan(t, spec)
		for tick, margin := range naiveMargins(p) {
			if margin < min(0, before[tick]) {
				t.Fatalf("the margin at tick %d is %d, and was %d without what was generated", tick, margin, before[tick])
			}
		}
		if errs := p.Spec.Validate(); len(errs) > 0 || p.Spec.Adversary.Churn != nil || p.Spec.Adversary.Leaders != nil {
			t.Fatalf("the plan's spec is not valid and explicit: %v", errs)
		}
		diff := cmp.Diff(original, &spec) + cmp.Diff(p, mustPlan(t, spec)) + cmp.Diff(p.Validators, mustPlan(t, p.Spec).Validators)
		if diff != "" {
			t.Fatalf("planning changed its input, or does not repeat: %s", diff)
		}
	})
}

func churned(t *testing.T, validators, views int, churn v1alpha1.Churn) (p *plan.Plan, asleep []int) {
	spec := specWith(validators, v1alpha1.Adversary{Churn: &churn})
	spec.Views = views
	p = mustPlan(t, spec)
	asleep = make([]int, p.LastTick+1)
	for tick := range asleep {
		for v := range validators {
			if p.State(v, tick) == trace.Asleep {
				asleep[tick]++
			}
		}
	}
	return p, asleep
}

func TestRandomChurnHasItsShareAndMeanSleep(t *testing.T) {
	p, asleep := churned(t, 40, 1000, v1alpha1.Churn{Pattern: v1alpha1.ChurnRandom, SleepPercent: 30, Period: 10})
	ticks, sleeps := 0, 0
	for _, count := range asleep {
		ticks += count
	}
	for _, schedule := range p.Validators {
		sleeps += len(schedule.Absences)
	}
	if share, mean := float64(ticks)/float64(40*len(asleep)), float64(ticks)/float64(sleeps); share < 0.28 || share > 0.32 || mean < 9.5 || mean > 10.5 {
		t.Errorf("a share of %.3f sleeps, for %.2f ticks on average", share, mean)
	}
}

func TestCyclesHaveTheirShape(t *testing.T) {
	for pattern, cycle := range map[v1alpha1.ChurnPattern][]int{
		v1alpha1.ChurnAlternating: {0, 0, 0, 0, 4, 4, 4, 4},
		v1alpha1.ChurnSwing:       {0, 1, 2, 3, 4, 3, 2, 1},
	} {
		_, asleep := churned(t, 10, 6, v1alpha1.Churn{Pattern: pattern, SleepPercent: 40, Period: 8})
		if !slices.Equal(asleep[:24], slices.Repeat(cycle, 3)) {
			t.Errorf("%s has %v asleep", pattern, asleep)
		}
	}
}

func TestTightestChurnLeavesNoMargin(t *testing.T) {
	seededcheck.Check(t, func(t *rapid.T) {
		churn := &v1alpha1.Churn{Pattern: v1alpha1.ChurnTightest, Period: rapid.IntRange(3, 30).Draw(t, "period")}
		spec := specWith(rapid.IntRange(1, 20).Draw(t, "validators"), v1alpha1.Adversary{Churn: churn})
		for v := range rapid.IntRange(0, (spec.Validators-1)/2).Draw(t, "corrupt") {
			spec.Adversary.Corrupt = append(spec.Adversary.Corrupt, corrupt(0, v))
		}
		if margins := naiveMargins(mustPlan(t, spec)); slices.Min(margins) != 0 || slices.Max(margins) != 0 {
			t.Fatalf("the margins are %v", margins)
		}
	})
}

func TestTightestChurnRotatesThroughEveryone(t *testing.T) {
	p, asleep := churned(t, 5, 10, v1alpha1.Churn{Pattern: v1alpha1.ChurnTightest})
	onDuty := map[int]bool{}
	for tick := 0; tick < 40; tick += 8 {
		for v := range 5 {
			if p.State(v, tick) == trace.Awake {
				onDuty[v] = true
			}
		}
	}
	if len(onDuty) != 5 || !slices.Equal(asleep[8:16], []int{4, 4, 4, 4, 4, 4, 3, 3}) {
		t.Errorf("%v took a turn, with %v asleep", onDuty, asleep)
	}
}

func topOf(ring keys.Ring, view int) (top int) {
	for v := range ring.Validators() {
		ticket, _ := ring.Signer(v).Draw(view)
		if highest, _ := ring.Signer(top).Draw(view); ticket > highest {
			top = v
		}
	}
	return top
}

func TestLeadersSleepAfterTheirProposal(t *testing.T) {
	p := mustPlan(t, specWith(7, v1alpha1.Adversary{Leaders: &v1alpha1.LeaderAttack{Move: v1alpha1.SleepLeader}}))
	for view := range p.Spec.Views {
		leader := topOf(keys.Fast(1, 7), view)
		if p.State(leader, clock.ProposeTick(view)) != trace.Awake || p.State(leader, clock.VoteTick(view)) != trace.Asleep {
			t.Errorf("view %d: leader %d has %+v", view, leader, p.Validators[leader])
		}
	}
}

func TestLeadersAreCorruptedUntilTheBoundIsReached(t *testing.T) {
	for instant, offset := range map[bool]int{false: 2, true: 1} {
		spec := specWith(7, v1alpha1.Adversary{Leaders: &v1alpha1.LeaderAttack{Move: v1alpha1.CorruptLeader, Instant: instant}})
		if _, err := plan.New(spec, keys.Fast(1, 7)); (err != nil) != instant {
			t.Errorf("instant is %t, and the error is %v", instant, err)
		}
		spec.Adversary.AllowOutsideModel = true
		var want []v1alpha1.Corrupt
		for view, turned := 0, map[int]bool{}; len(want) < 3; view++ {
			if leader := topOf(keys.Fast(1, 7), view); !turned[leader] {
				turned[leader] = true
				want = append(want, v1alpha1.Corrupt{Validators: []int{leader}, At: 4*view + offset, Strategy: v1alpha1.SplitVote, Instant: instant})
			}
		}
		if diff := cmp.Diff(want, mustPlan(t, spec).Spec.Adversary.Corrupt); diff != "" {
			t.Error(diff)
		}
	}
}
