package tob

import (
	"github.com/tobsvd/tobsvd/node/clock"
	"github.com/tobsvd/tobsvd/node/ga"
)

// Protocol names what a validator runs.
type Protocol string

// The protocols. All but TOBSVD run one Graded Agreement in each view, alone.
const (
	TOBSVD Protocol = "TOBSVD"
	GA2    Protocol = "GA2"
	GA3    Protocol = "GA3"
	MRGA   Protocol = "MRGA"
)

// View is what a validator has counted for one view.
type View struct {
	GA        ga.Instance
	Proposals Proposals
}

// Views holds the open views. A view opens as its first tick begins, and closes when its last output is done, so
// at most two are open.
type Views struct {
	protocol   Protocol
	validators int
	open       [2]View
	current    int
	// next is the first tick that has not ended.
	next int
}

// NewViews is the state of a validator before its first tick.
func NewViews(protocol Protocol, validators, firstTick int) *Views {
	s := &Views{protocol: protocol, validators: validators, current: clock.View(firstTick - 1), next: firstTick}
	s.reset(0)
	s.reset(1)
	return s
}

// Protocol is what the validator runs.
func (s *Views) Protocol() Protocol { return s.protocol }

// Current is the last view that has begun.
func (s *Views) Current() int { return s.current }

// Next is the first tick that has not ended.
func (s *Views) Next() int { return s.next }

// Begin starts the next tick, whether the validator is awake or not, and says whether that opened a view.
func (s *Views) Begin() bool {
	if clock.View(s.next) == s.current {
		return false
	}
	s.current++
	s.reset(s.current)
	return true
}

// End ends the tick.
func (s *Views) End() { s.next++ }

// Open is the state of a view, or nil if it has not begun or has closed.
func (s *Views) Open(view int) *View {
	if view < 0 || view > s.current || clock.DecideTick(view) < s.next {
		return nil
	}
	return &s.open[view&1]
}

func (s *Views) reset(view int) {
	v := &s.open[view&1]
	v.Proposals.reset(s.validators)
	switch s.protocol {
	case GA2:
		v.GA.Reset(2)
	case MRGA:
		v.GA.ResetMomoseRen()
	default:
		v.GA.Reset(3)
	}
}
