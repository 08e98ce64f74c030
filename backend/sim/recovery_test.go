package sim_test

import (
	"testing"

	"github.com/tobsvd/tobsvd/api/v1alpha1"
	"github.com/tobsvd/tobsvd/backend/sim/simtest"
	"github.com/tobsvd/tobsvd/chaos/plan"
	"github.com/tobsvd/tobsvd/node/trace"
	"github.com/tobsvd/tobsvd/verdict"
)

// wantRecovered checks that validator 1 came back when planned, and then delivered the whole log again.
func wantRecovered(t *testing.T, spec v1alpha1.Spec, restart int) verdict.Recovery {
	t.Helper()
	spec.Adversary.Sleep = append(spec.Adversary.Sleep, v1alpha1.Sleep{Window: window(10, restart, 1), Mode: v1alpha1.Crash})
	run := simtest.Simulate(t, spec).Want(t, verdict.Pass)
	recovery := run.Result.Recoveries[0]
	if recovery.Ticks == nil || *recovery.Ticks != plan.RecoveryTicks(spec.Workload, restart) || run.Result.Model.OutageTicks != 0 {
		t.Fatalf("the recovery is %+v, with outages %+v", recovery, run.Result.Model.Outages)
	}
	delivered := int64(0)
	for record := range run.Records(trace.Awake) {
		if record.Validator == 1 && record.Tick >= restart && record.Decision != nil {
			delivered += int64(len(record.Decision.Delivered))
		}
	}
	if delivered != run.Result.Transactions.Decided {
		t.Errorf("it delivered %d of %d transactions", delivered, run.Result.Transactions.Decided)
	}
	return recovery
}

func TestACrashedValidatorRecoversAtEveryPhaseOfAView(t *testing.T) {
	forEachRelay(t, func(t *testing.T, spec v1alpha1.Spec) {
		spec.Network.Delay = v1alpha1.Delay{MinPercent: 100, MaxPercent: 100}
		for _, restart := range []int{11, 12, 100, 101, 102, 103} {
			wantRecovered(t, spec, restart)
		}
	})
}

func TestRecoveryTakesSeveralPagesOfALargeChain(t *testing.T) {
	forEachRelay(t, func(t *testing.T, spec v1alpha1.Spec) {
		spec.Validators, spec.Views, spec.Workload = 3, 28, v1alpha1.Workload{TxPerView: 8, TxBytes: 60_000}
		spec.Network.Delay = v1alpha1.Delay{MinPercent: 100, MaxPercent: 100}
		if recovery := wantRecovered(t, spec, 80); *recovery.Ticks < 6 || recovery.Bytes < 8<<20 {
			t.Errorf("%d bytes came in %d ticks", recovery.Bytes, *recovery.Ticks)
		}
	})
}

func TestLiarsCannotHoldUpARecovery(t *testing.T) {
	forEachRelay(t, func(t *testing.T, spec v1alpha1.Spec) {
		spec.Validators, spec.Views = 8, 100
		spec.Adversary.Corrupt = []v1alpha1.Corrupt{{Validators: []int{0, 6, 7}, Strategy: v1alpha1.Spam}}
		wantRecovered(t, spec, 350)
	})
}

func TestAValidatorThatHasRecoveredButNotDecidedCanHelpTheNext(t *testing.T) {
	forEachRelay(t, func(t *testing.T, spec v1alpha1.Spec) {
		spec.Validators = 2
		spec.Adversary.Sleep = []v1alpha1.Sleep{
			{Window: window(6, 7, 1), Mode: v1alpha1.Crash}, {Window: window(16, 17, 0), Mode: v1alpha1.Crash},
		}
		simtest.Simulate(t, spec).Want(t, verdict.Pass)
	})
}

func TestALateAnswerDoesNotShortenWhatARecoveredValidatorOffers(t *testing.T) {
	forEachRelay(t, func(t *testing.T, spec v1alpha1.Spec) {
		spec.Validators = 3
		spec.Adversary.Sleep = []v1alpha1.Sleep{
			{Window: window(6, 11, 1)}, {Window: window(7, 8, 2), Mode: v1alpha1.Crash}, {Window: window(14, 15, 0, 1), Mode: v1alpha1.Crash},
		}
		simtest.Simulate(t, spec).Want(t, verdict.Pass)
	})
}
