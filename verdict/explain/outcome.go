package explain

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tobsvd/tobsvd/node/clock"
	"github.com/tobsvd/tobsvd/node/trace"
)

// summary says what came of a view.
func (r *replay) summary(view int) string {
	top := len(r.protocol.Grades) - 1
	var outputs groups[string]
	for v := range r.scenes[clock.VoteTick(view)].states {
		output, tookPart := r.output(v, view, top)
		switch {
		case !tookPart:
		case r.protocol.Decides:
			outputs.add(v, fmt.Sprintf("decided %s at tick %d", r.names(output.Logs), clock.DecideTick(view)))
		default:
			outputs.add(v, fmt.Sprintf("output %s with grade %d", r.names(output.Logs), top))
		}
	}
	lines := sentences(outputs)
	if len(lines) == 0 {
		lines = []string{fmt.Sprintf("Nobody took part in the output of grade %d.", top)}
	}
	if probe, confirmed := r.probes[view]; confirmed {
		lines = append(lines, fmt.Sprintf("A transaction submitted just before the proposal was confirmed at tick %d, after %gΔ.",
			probe.Tick, probe.Latency))
	} else if r.protocol.Decides {
		lines = append(lines, "No probe of this view was confirmed.")
	}
	return strings.Join(lines, " ")
}

// delays says why a view's probe was not confirmed in 6Δ, if it was not.
func (r *replay) delays(view int) (causes []string) {
	probe, confirmed := r.probes[view]
	leader, known := r.leaders[view]
	decision := r.scenes[clock.DecideTick(view)]
	if !known || decision == nil || confirmed && probe.Tick <= decision.tick {
		return nil
	}
	var votes, decided []trace.ID
	tookPart := false
	for v := range decision.records {
		if vote := r.scenes[clock.VoteTick(view)].records[v].Vote; vote != nil && !slices.Contains(votes, vote.Log) {
			votes = append(votes, vote.Log)
		}
		output, took := r.output(v, view, len(r.protocol.Grades)-1)
		tookPart, decided = tookPart || took, append(decided, output.Logs...)
	}
	if !leader.Good && leader.Validator >= 0 {
		causes = append(causes, fmt.Sprintf("The leader, validator %d, was Byzantine, so Lemma 3 promises nothing. The chance of a good one was %.0f%%.",
			leader.Validator, 100*leader.Odds))
	}
	switch {
	case len(votes) == 0:
		causes = append(causes, "No honest validator voted.")
	case len(votes) > 1:
		causes = append(causes, fmt.Sprintf("The honest votes were split over %s.", count(len(votes), "log")))
	case !leader.Good && slices.Contains(decided, votes[0]):
		block := r.blocks[votes[0]]
		causes = append(causes, fmt.Sprintf("All honest validators voted for %s, a block of validator %d with %s, and the probe was not in it.",
			r.name(votes[0]), block.Proposer, count(len(block.Txs), "transaction")))
	}
	if !tookPart {
		causes = append(causes, fmt.Sprintf("No honest validator was awake at both tick %d and tick %d, so none could decide.",
			clock.VoteTick(view)+1, decision.tick))
	}
	return causes
}
