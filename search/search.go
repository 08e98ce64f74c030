// Package search looks for executions that violate a check, in many short simulations whose seeds also pick their
// faults. One seed and number of runs give one summary, whatever the number of cores.
package search

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"runtime/debug"
	"slices"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/tobsvd/tobsvd/api/v1alpha1"
	"github.com/tobsvd/tobsvd/node/keys"
	"github.com/tobsvd/tobsvd/search/trial"
	"github.com/tobsvd/tobsvd/verdict"
)

// Options describes a search.
type Options struct {
	Protocol v1alpha1.Protocol
	Seed     int64
	// Runs and Duration end the search, whichever comes first. One of them may be 0, for no limit.
	Runs     int
	Duration time.Duration
	// OutsideModel takes each run just past the bound or past synchrony.
	OutsideModel bool
	// Relay and Check narrow the search, unless they are empty.
	Relay v1alpha1.Relay
	Check string
	// First ends the search with the first batch of runs in which one violates a check.
	First bool
	// Progress, if not nil, is told the share of the search that is done, and a line about it.
	Progress func(done float64, text string) `json:"-"`
}

// Summary is what a search saw.
type Summary struct {
	Runs int `json:"runs"`
	// Violating is the number of runs that violated a check: inside the model, unless the search looks outside.
	Violating int `json:"violating"`
	// ViolatingOthers counts the runs that violated only checks which Options.Check leaves out.
	ViolatingOthers int `json:"violatingOthers"`
	// LeftModel counts runs that were planned inside the model and left it, since a recovery took longer than planned.
	LeftModel int `json:"leftModel"`
	// Undecided counts runs that violated nothing and decided nothing.
	Undecided int `json:"undecided"`
	// MeanValidators and MeanViews are the size of a run.
	MeanValidators float64    `json:"meanValidators"`
	MeanViews      float64    `json:"meanViews"`
	Situations     Situations `json:"situations"`
	// Finds has an entry for each violated check, gravest first.
	Finds []Find `json:"-"`

	validators, views int
}

// Find is the runs that violated a check.
type Find struct {
	Check string
	// Run is the number of the first.
	Run int
	// Specs holds those with the fewest validators. Shrinking one can end in a corner, so there are a few.
	Specs []v1alpha1.Spec
}

const specsPerFind = 3

// batchRuns is the number of runs between two looks at the clock and at what was found.
const batchRuns = 256

// judged is what one run adds to a summary.
type judged struct {
	spec       v1alpha1.Spec
	result     *verdict.Result
	situations Situations
}

// Run searches on all cores. If it is cancelled or fails, the summary still covers the runs before that.
func Run(ctx context.Context, options Options) (*Summary, error) {
	// Runs are short and keep next to nothing, so the default would collect after every few of them.
	defer debug.SetGCPercent(debug.SetGCPercent(1600))
	summary, began := &Summary{}, time.Now()
	for (options.Runs == 0 || summary.Runs < options.Runs) && (options.Duration == 0 || time.Since(began) < options.Duration) {
		batch := make([]judged, batchRuns)
		if options.Runs > 0 {
			batch = batch[:min(batchRuns, options.Runs-summary.Runs)]
		}
		if err := options.runBatch(ctx, summary.Runs, batch); err != nil {
			return summary, err
		}
		for i := range batch {
			if err := summary.add(&options, &batch[i]); err != nil {
				return summary, err
			}
		}
		if options.First && summary.Violating > 0 {
			break
		}
		if options.Progress != nil {
			done := max(share(summary.Runs, options.Runs), share(time.Since(began), options.Duration))
			options.Progress(done, fmt.Sprintf("%d runs done, %d violated %s", summary.Runs, summary.Violating, cmp.Or(options.Check, "a check")))
		}
	}
	return summary, nil
}

func share[T int | time.Duration](done, limit T) float64 {
	if limit == 0 {
		return 0
	}
	return float64(done) / float64(limit)
}

func (o *Options) runBatch(ctx context.Context, first int, batch []judged) error {
	var taken atomic.Int32
	take := func() int { return int(taken.Add(1)) - 1 }
	workers, ctx := errgroup.WithContext(ctx)
	for range runtime.GOMAXPROCS(0) {
		workers.Go(func() error {
			for i := take(); i < len(batch); i = take() {
				spec := o.Mix(first + i)
				spotter := newSpotter(string(spec.Protocol), spec.Validators)
				outcome, err := trial.Run(ctx, spec, keys.Fast, spotter.watch)
				if err != nil {
					return fmt.Errorf("run %d of seed %d: %w", first+i, o.Seed, err)
				}
				batch[i] = judged{outcome.Plan.Spec, outcome.Result, spotter.seen}
			}
			return nil
		})
	}
	return workers.Wait()
}

// ErrTestbed is the error of a search in which the judge did not trust a trace, or did not agree with the planner.
var ErrTestbed = errors.New("the testbed is at fault")

func (s *Summary) add(options *Options, run *judged) error {
	index, result := s.Runs, run.result
	s.Runs, s.validators, s.views = s.Runs+1, s.validators+run.spec.Validators, s.views+run.spec.Views
	s.MeanValidators, s.MeanViews = float64(s.validators)/float64(s.Runs), float64(s.views)/float64(s.Runs)
	totals := s.Situations.All()
	for i, seen := range run.situations.All() {
		*totals[i].Count += *seen.Count
	}
	violated := slices.DeleteFunc(result.Checks.Violated(), func(c verdict.NamedCheck) bool { return options.Check != "" && c.Name != options.Check })
	switch {
	case !options.OutsideModel && !result.Model.BoundHeld && result.Model.OutageTicks > 0:
		s.LeftModel++
	case !options.OutsideModel && !trial.InModel(result):
		return fmt.Errorf("%w: run %d of seed %d was planned inside the model: %s", ErrTestbed, index, options.Seed, result.Reason)
	case len(violated) > 0:
		s.Violating++
		for _, check := range violated {
			s.keep(check.Name, index, run.spec)
		}
	case len(result.Checks.Violated()) > 0:
		s.ViolatingOthers++
	case result.Verdict != verdict.Incomplete:
	case result.Log.Blocks == 0 && result.Model.Held():
		s.Undecided++
	default:
		return fmt.Errorf("%w: run %d of seed %d: %s", ErrTestbed, index, options.Seed, result.Reason)
	}
	return nil
}

func (s *Summary) keep(check string, run int, spec v1alpha1.Spec) {
	order := Checks()
	at, found := slices.BinarySearchFunc(s.Finds, slices.Index(order, check), func(f Find, rank int) int { return slices.Index(order, f.Check) - rank })
	if !found {
		s.Finds = slices.Insert(s.Finds, at, Find{Check: check, Run: run})
	}
	find := &s.Finds[at]
	find.Specs = append(find.Specs, spec)
	slices.SortStableFunc(find.Specs, func(a, b v1alpha1.Spec) int { return a.Validators - b.Validators })
	find.Specs = find.Specs[:min(len(find.Specs), specsPerFind)]
}

// Checks lists the names of the checks, gravest first.
func Checks() (names []string) {
	for _, check := range new(verdict.Checks).All() {
		names = append(names, check.Name)
	}
	return names
}
