// Package tob is TOB-SVD as one validator runs it, and Graded Agreement run alone in the same views.
//
// For each tick the caller calls Begin, then Step if the validator is awake, then End. Between ticks it counts
// messages in the views that are Open.
package tob

import (
	"github.com/tobsvd/tobsvd/node/chain"
	"github.com/tobsvd/tobsvd/node/clock"
	"github.com/tobsvd/tobsvd/node/ga"
	"github.com/tobsvd/tobsvd/node/keys"
)

// Actions is what a tick asks of the validator. A nil log means that the output it needs is lacking.
type Actions struct {
	// Outputs are those of the Graded Agreement of OutputView.
	Outputs    []ga.Output
	OutputView int
	// Candidate is the log to propose an extension of.
	Candidate *chain.Log
	// Vote is the input to the current view's Graded Agreement.
	Vote *chain.Log
	// Decide is the log to decide.
	Decide *chain.Log
	// Seconds are the logs to send MRGA's VOTE message for.
	Seconds []*chain.Log
}

// Step runs the tick that has begun.
func (s *Views) Step(store *chain.Store, run keys.Verifier) Actions {
	actions := s.stepAgreements()
	if s.protocol != TOBSVD {
		return actions
	}
	// In each of the first three ticks of view v, GA_{v−1} gives its next grade. GA_{−1} gives genesis.
	var output *chain.Log
	if s.current == 0 {
		output = store.Genesis()
	} else if len(actions.Outputs) > 0 {
		output = actions.Outputs[0].Log()
	}
	if output == nil {
		return actions
	}
	switch s.next - clock.ProposeTick(s.current) {
	case 0:
		actions.Candidate = output
	case 1:
		lock := output
		actions.Vote = s.Open(s.current).Proposals.Choose(lock, store, run)
	case 2:
		actions.Decide = output
	}
	return actions
}

// stepAgreements runs the Graded Agreements that are going on. At most one of them is in an output phase.
func (s *Views) stepAgreements() (actions Actions) {
	for view := s.current - 1; view <= s.current; view++ {
		open := s.Open(view)
		if open == nil {
			continue
		}
		time := s.next - clock.VoteTick(view)
		if s.protocol == MRGA {
			seconds, outputs := open.GA.StepMomoseRen(time)
			actions.Seconds = append(actions.Seconds, seconds...)
			if len(outputs) > 0 {
				actions.Outputs, actions.OutputView = outputs, view
			}
		} else if output, tookPart := open.GA.Step(time); tookPart {
			actions.Outputs, actions.OutputView = []ga.Output{output}, view
		}
	}
	return actions
}
