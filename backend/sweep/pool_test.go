package sweep

import (
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/tobsvd/tobsvd/backend/runner"
	"github.com/tobsvd/tobsvd/verdict"
)

func TestOneRunPoolsToItself(t *testing.T) {
	run := &verdict.Claim{Paper: 10, Predicted: new(9.0), Measured: new(8.0), Low: new(7.0), High: new(11.0), Samples: 40}
	want := Estimate{Paper: 10, Predicted: new(9.0), Measured: new(8.0), Low: new(7.0), High: new(11.0), Runs: 1}
	if diff := cmp.Diff(want, pool([]*verdict.Claim{run, {Paper: 10}})); diff != "" {
		t.Error(diff)
	}
}

func TestABestCaseIsTheLeastOfTheRuns(t *testing.T) {
	var p point
	for _, best := range []float64{10, 6, 14} {
		claim := verdict.Claim{Paper: 6, Measured: &best, Low: new(6.0), High: &best, Samples: 1}
		p.trials = append(p.trials, &trial{point: &p, result: &verdict.Result{Verdict: verdict.Pass, Claims: verdict.Claims{BestCaseLatency: claim}}})
	}
	want := Estimate{Paper: 6, Measured: new(6.0), Low: new(6.0), High: new(6.0), Runs: 3}
	if diff := cmp.Diff(want, p.summary().Estimates["bestCaseLatency"]); diff != "" {
		t.Error(diff)
	}
}

func TestPooledIntervalsOfShortRunsCoverTheTheory(t *testing.T) {
	const seeds = 800
	c := config(t)
	network, err := Settings{{"validators", "3"}, {Corrupt, "1"}, {"views", "40"}, {"workload.txPerView", "1"}}.Apply(c.Network)
	if err != nil {
		t.Fatal(err)
	}
	// By the theory's value: with 1 of 3 corrupt, a view is wasted for each two that are not.
	claims := map[float64][]*verdict.Claim{}
	for network.Spec.Seed = range int64(seeds) {
		run, err := runner.Plan(network, c.Options)
		if err != nil {
			t.Fatal(err)
		}
		result := run.Simulate(t.Context())
		claims[8], claims[1.5] = append(claims[8], &result.Claims.ExpectedLatency), append(claims[1.5], &result.Claims.ExpectedVotingPhases)
	}
	for theory, runs := range claims {
		for _, size := range []int{2, 5, 20, seeds} {
			covered := 0
			for group := range slices.Chunk(runs, size) {
				if e := pool(group); *e.Low <= theory && theory <= *e.High {
					covered++
				}
			}
			t.Logf("%v in groups of %d: %d of %d", theory, size, covered, seeds/size)
			if covered*10 < 9*(seeds/size) {
				t.Errorf("%v lies in %d of the %d intervals of %d runs", theory, covered, seeds/size, size)
			}
		}
	}
}
