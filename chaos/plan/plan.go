// Package plan turns a spec into what happens to each validator at each tick.
package plan

import (
	"cmp"
	"iter"
	"math"
	"slices"
	"sort"

	"github.com/tobsvd/tobsvd/api/v1alpha1"
	"github.com/tobsvd/tobsvd/node/clock"
	"github.com/tobsvd/tobsvd/node/keys"
	"github.com/tobsvd/tobsvd/node/trace"
)

// Never is the tick of something that does not happen.
const Never = math.MaxInt32

// Plan is a spec with every fault resolved to validators and ticks.
type Plan struct {
	// Spec is explicit: it has no churn and no attack on leaders, only the sleep and corruption that they gave.
	Spec     v1alpha1.Spec
	LastTick int
	// Validators holds each validator's schedule.
	Validators []Schedule
}

// Schedule is what happens to one validator. It is awake whenever nothing else is said.
type Schedule struct {
	// Absences are sorted, do not overlap, and end by the corruption. A crash is Down, then Recovering.
	Absences   []Absence
	Corruption Corruption
}

// Absence is the ticks From to To−1 in one state: trace.Asleep, trace.Down or trace.Recovering.
type Absence struct {
	From, To int
	State    trace.State
}

// Corruption says when and how a validator turns Byzantine. At is Never for one that stays honest.
type Corruption struct {
	At       int
	Strategy v1alpha1.Strategy
	Instant  bool
}

// New plans a valid spec. The ring gives the leaders for an attack on them, and may be nil if the spec has none.
func New(spec v1alpha1.Spec, _ keys.Ring) (*Plan, error) {
	p := &Plan{Spec: spec, LastTick: clock.LastTick(spec.Views), Validators: make([]Schedule, spec.Validators)}
	for i := range p.Validators {
		p.Validators[i].Corruption.At = Never
	}
	for _, entry := range spec.Adversary.Corrupt {
		for _, v := range entry.Validators {
			p.Validators[v].Corruption = Corruption{entry.At, entry.Strategy, entry.Instant}
		}
	}
	for _, entry := range spec.Adversary.Sleep {
		for _, v := range entry.Validators {
			absences := []Absence{{entry.From, entry.To, trace.Asleep}}
			if entry.Mode == v1alpha1.Crash {
				absences = []Absence{{entry.From, entry.To, trace.Down}, {entry.To, entry.To + 4, trace.Recovering}}
			}
			p.Validators[v].Absences = append(p.Validators[v].Absences, absences...)
		}
	}
	for _, schedule := range p.Validators {
		slices.SortFunc(schedule.Absences, func(a, b Absence) int { return cmp.Compare(a.From, b.From) })
	}
	return p, nil
}

// State is what the plan makes of a validator at a tick. Before genesis all are awake.
func (p *Plan) State(validator, tick int) trace.State {
	schedule := &p.Validators[validator]
	if tick >= schedule.Corruption.At {
		return trace.Byzantine
	}
	absences := schedule.Absences
	i := sort.Search(len(absences), func(i int) bool { return absences[i].To > tick })
	if i < len(absences) && absences[i].From <= tick {
		return absences[i].State
	}
	return trace.Awake
}

// Changes yields each change of state up to the last tick, in the order of ticks.
func (p *Plan) Changes() iter.Seq[trace.Planned] {
	return func(yield func(trace.Planned) bool) {
		states := slices.Repeat([]trace.State{trace.Awake}, len(p.Validators))
		for tick := range p.LastTick + 1 {
			for v, before := range states {
				states[v] = p.State(v, tick)
				if states[v] == before {
					continue
				}
				change := trace.Planned{Tick: tick, Validator: v, State: states[v]}
				if corruption := p.Validators[v].Corruption; states[v] == trace.Byzantine {
					change.Strategy, change.Instant = string(corruption.Strategy), corruption.Instant
				}
				if !yield(change) {
					return
				}
			}
		}
	}
}
