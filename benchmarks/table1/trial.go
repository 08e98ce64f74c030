package main

import (
	"context"
	"fmt"
	"math"

	"github.com/tobsvd/tobsvd/api/v1alpha1"
	"github.com/tobsvd/tobsvd/backend"
	"github.com/tobsvd/tobsvd/backend/runner"
	"github.com/tobsvd/tobsvd/verdict"
)

// trial is one run in the simulator.
type trial struct {
	network    *v1alpha1.TobsvdNetwork
	fastCrypto bool
	result     *verdict.Result
}

// attack is a run whose last validators play a strategy from the first tick on.
func attack(strategy v1alpha1.Strategy, corrupt, validators, views int, seed int64) *trial {
	spec := v1alpha1.DefaultSpec(validators)
	spec.Views, spec.Seed = views, seed
	if corrupt > 0 {
		entry := v1alpha1.Corrupt{Strategy: strategy}
		for v := validators - corrupt; v < validators; v++ {
			entry.Validators = append(entry.Validators, v)
		}
		spec.Adversary.Corrupt = []v1alpha1.Corrupt{entry}
	}
	return &trial{network: v1alpha1.NewNetwork("table1", spec), fastCrypto: true}
}

func (t *trial) run(ctx context.Context) error {
	run, err := runner.Plan(t.network, runner.Options{Backend: backend.Sim, FastCrypto: t.fastCrypto})
	if err != nil {
		return err
	}
	if t.result = run.Simulate(ctx); t.result.Verdict == verdict.Incomplete {
		return fmt.Errorf("%s is Incomplete: %s", t.network.Name, t.result.Reason)
	}
	t.result.Log.Proposers = nil
	return nil
}

// covers says whether a claim's interval, stretched by a factor around what it measured, holds a value.
func covers(claim *verdict.Claim, value, stretch float64) bool {
	if claim.Measured == nil || claim.Low == nil || claim.High == nil {
		return false
	}
	measured := *claim.Measured
	return measured-stretch*(measured-*claim.Low) <= value+rounding && value-rounding <= measured+stretch*(*claim.High-measured)
}

// equals says whether a figure of a result is a value.
func equals(figure *float64, value float64) bool {
	return figure != nil && math.Abs(*figure-value) <= rounding
}

// rounding is the most by which a result's figures are rounded.
const rounding = 1e-6
