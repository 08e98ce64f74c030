package verdict

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/tobsvd/tobsvd/node/clock"
	"github.com/tobsvd/tobsvd/node/trace"
)

// Provisional is the result so far, at a cost that does not grow with the run. Its verdict is Incomplete, and its log
// lists no proposers.
func (j *Judge) Provisional() *Result {
	result := j.gather(false)
	result.Verdict, result.Reason = Incomplete, "The run is still going."
	return result
}

// Result ends the judging. Later calls give the same result.
func (j *Judge) Result() *Result {
	if j.result == nil {
		if !j.closed {
			j.finish()
		}
		j.closed = true
		j.roster.plan.close()
		j.result = j.gather(true)
		verdict, reason := j.conclude(j.result)
		j.result.Verdict, j.result.Reason = verdict, sentence(reason)
	}
	return j.result
}

// finish judges what only the end of the traces shows.
func (j *Judge) finish() {
	ticks := clock.LastTick(min(max(j.run.Views, 0), math.MaxInt32)) + 1
	// The last ticks have no records if the plan has everyone down in them.
	for ; j.judged < ticks && j.emptyTicks < maxEmptyTicks; j.emptyTicks++ {
		j.roster.plan.advance(j.judged)
		if slices.ContainsFunc(j.roster.plan.states, func(state trace.State) bool { return state != trace.Down }) {
			break
		}
		j.step(nil)
	}
	switch {
	case j.judged == 0:
		j.distrust("the traces hold no record")
		return
	case j.judged < ticks:
		j.distrust("the traces end at tick %d, and the run at tick %d", j.judged-1, ticks-1)
	case j.judged > ticks:
		j.distrust("the traces go on to tick %d, past the end of the run at tick %d", j.judged-1, ticks-1)
	}
	j.bound.finish()
	j.conduct.finish()
	j.tellViolations()
	j.roster.checkEnds()
	j.links.checkCounted()
	for _, injection := range j.run.Injections {
		if injection.Began.IsZero() {
			j.distrust("the fault %.60q was never injected", injection.Name)
		}
	}
}

func (j *Judge) gather(final bool) *Result {
	run := &j.run
	result := &Result{
		FormatVersion: FormatVersion, Backend: run.Backend,
		Run: Subject{
			Name: run.Name, Protocol: run.Protocol, Validators: run.Validators, Views: run.Views, DeltaSeconds: run.Delta.Seconds(),
			FastCrypto: run.FastCrypto, Ticks: j.judged, Injections: run.Injections,
		},
		Model: j.model(), Checks: j.checks, Claims: j.figures.claims(j.realTime()), Findings: j.findings(),
		Transactions: j.pool.counts, Log: j.ledger.log(final), Recoveries: slices.Clone(j.roster.recoveries), Traffic: j.links.traffic,
	}
	result.Transactions.Undecided = result.Transactions.Submitted - result.Transactions.Decided
	if halt := j.views.halt; halt != nil {
		result.HaltedAtView, result.HaltCause = new(halt.view), halt.cause()
	}
	if j.protocol.Decides && (result.HaltedAtView != nil || j.checks.Safety.Violations > 0) {
		// What waits then may wait for ever, so a mean would show only the length of the run.
		for _, mean := range []*Claim{&result.Claims.ExpectedLatency, &result.Claims.TxExpectedLatency, &result.Claims.ExpectedVotingPhases} {
			*mean = Claim{Paper: mean.Paper, Predicted: mean.Predicted, Outcome: NotMeasured}
		}
	}
	if model := &result.Model; j.realTime() && (!model.SynchronyHeld || j.roster.missedTicks > 0) {
		delta := suggestDelta(run.Delta, model.MaxDelay+model.MaxLag)
		model.SuggestedDeltaSeconds = delta.Seconds()
		result.Advice = fmt.Sprintf("Frames took up to %.2fΔ, and ticks ran up to %.2fΔ late. Unless a fault was meant to do that, "+
			"try `delta: %v`, fewer validators or a quieter machine.", model.MaxDelay, model.MaxLag, delta)
	}
	return result
}

func (j *Judge) realTime() bool { return !j.run.Genesis.IsZero() || j.links.maxMicros > 0 }

// adversaryLagged says that the machine, and not the plan, made the adversary miss its moment.
func (j *Judge) adversaryLagged() bool { return j.links.lateMoves > 0 && j.realTime() }

// suggestDelta leaves half as much again as the worst lateness seen, and rounds up to two digits.
func suggestDelta(delta time.Duration, lateness float64) time.Duration {
	const longest = float64(time.Hour)
	wanted := min(max(float64(delta)*max(2, 1.5*lateness), float64(time.Millisecond)), longest)
	unit := max(math.Pow(10, math.Floor(math.Log10(wanted))-1), float64(time.Millisecond))
	return time.Duration(math.Ceil(wanted/unit) * unit)
}

func (j *Judge) model() Model {
	model := Model{
		BoundHeld: j.bound.broken == nil, SynchronyHeld: j.links.held() && !j.adversaryLagged(), PoolHeld: j.pool.broken == "",
		CorruptionDelayHeld: j.roster.plan.instant == nil, MinMargin: j.bound.minMargin,
		LateFrames: j.links.late, LostFrames: j.links.lost + j.links.overdue, LateMoves: j.links.lateMoves,
		MaxDelay: rounded(float64(j.links.maxDelay) / float64(clock.Delta)), MaxLag: rounded(inDeltas(j.links.maxMicros, j.run.Delta)),
		Outages: slices.Clone(j.roster.outages), OutageTicks: j.roster.outageTicks,
	}
	if broken := j.bound.broken; broken != nil {
		model.FirstViolationTick = new(broken.Tick)
	}
	if !j.links.held() {
		model.FirstLateTick = new(j.links.firstTick)
	}
	return model
}

func (j *Judge) findings() (findings []string) {
	for _, note := range j.run.Notes {
		if note != "" {
			findings = append(findings, sentence(note))
		}
	}
	if lost := j.agreement.ambiguous; lost.Violations > 0 {
		findings = append(findings, fmt.Sprintf("MRGA lost Uniqueness at grade 0, which it does not promise, in %d of %d outputs: in view %d, %s.",
			lost.Violations, lost.Evaluated, lost.First.View, lost.First.Detail))
	}
	if ticks := j.roster.outageTicks; ticks > 0 {
		first := j.roster.outages[0]
		findings = append(findings, fmt.Sprintf("Validators were out for %d ticks against the plan, which count as sleep: first validator %d (%s), at ticks %d to %d.",
			ticks, first.Validator, first.State, first.From, first.To-1))
	}
	if refused := j.links.refused; refused > 0 {
		findings = append(findings, fmt.Sprintf("Honest validators refused %d of each other's messages as malformed, invalid or early.", refused))
	}
	if moves := j.links.lateMoves; moves > 0 && !j.realTime() {
		findings = append(findings, fmt.Sprintf("%d of the adversary's frames came after the tick that they were meant for, first at tick %d.",
			moves, j.links.firstLateMove))
	}
	if unfelt := j.conduct.attackers.Minus(j.conduct.felt); j.closed && !unfelt.IsZero() {
		findings = append(findings, fmt.Sprintf("No honest validator counted any vote of the Byzantine validators %v, so their attack may not have arrived.", unfelt))
	}
	for _, move := range j.conduct.skipped {
		findings = append(findings, fmt.Sprintf("spec.adversary.script.moves[%d] was not played: it names a log that its sender had not seen.", move))
	}
	return findings
}

// conclude gives the first verdict that applies of Incomplete, OutsideModel, Fail and Pass.
func (j *Judge) conclude(result *Result) (Verdict, string) {
	violated := result.Checks.Violated()
	switch unseen := j.roster.unseen; {
	case j.run.Failure != "":
		return Incomplete, j.run.Failure
	case j.flaw != "":
		return Incomplete, j.flaw
	case unseen != nil && len(violated) > 0:
		return Incomplete, fmt.Sprintf("the check %s was violated, but validator %d lost its process at tick %d, and what it last did may be unrecorded",
			violated[0].Name, unseen.Validator, unseen.From)
	case !result.Model.Held():
		return OutsideModel, j.brokenAssumption() + consequence(result)
	case len(violated) > 0:
		first := violated[0].First
		return Fail, fmt.Sprintf("the model held, but %s was violated at tick %d: %s", violated[0].Name, first.Tick, first.Detail)
	}
	for _, claim := range result.Claims.All() {
		if claim.Outcome == Refuted {
			return Fail, fmt.Sprintf("the model held, but %s is refuted: the paper has %g%s, and the run %.2f%[3]s",
				claim.Name, claim.Paper, claim.Unit, *claim.Measured)
		}
	}
	switch {
	case !j.protocol.Decides && j.agreement.outputs == 0:
		return Incomplete, "no validator output anything, so the run shows nothing"
	case !j.protocol.Decides:
		return Pass, fmt.Sprintf("the model held, and no property of Graded Agreement was violated in %d outputs", j.agreement.outputs)
	case result.Log.Blocks == 0:
		return Incomplete, "nothing was decided, since no good leader was followed by a validator awake to decide; run more views"
	default:
		return Pass, fmt.Sprintf("the model held, the log reached height %d, no check was violated and no claim refuted", result.Log.Blocks)
	}
}

func (j *Judge) brokenAssumption() string {
	var broken []string
	if margin := j.bound.broken; margin != nil {
		broken = append(broken, fmt.Sprintf("the sleepy bound broke at tick %d (%d steadily awake and honest, %d Byzantine)",
			margin.Tick, margin.Steady, margin.Byzantine))
	}
	if l := &j.links; !l.held() {
		broken = append(broken, fmt.Sprintf("synchrony broke at tick %d from validator %d to %d (%d frames late in all, %d lost)",
			l.firstTick, l.first.From, l.first.To, l.late, l.lost+l.overdue))
	}
	if j.adversaryLagged() {
		broken = append(broken, fmt.Sprintf("the adversary was late or absent at tick %d, so its attack was weaker than planned (%d late moves)",
			j.links.firstLateMove, j.links.lateMoves))
	}
	if instant := j.roster.plan.instant; instant != nil {
		broken = append(broken, fmt.Sprintf("validator %d was corrupted at tick %d without the delay of Δ", instant.Validator, instant.Tick))
	}
	if j.pool.broken != "" {
		broken = append(broken, j.pool.broken)
	}
	return strings.Join(broken, ", and ")
}

func consequence(result *Result) string {
	violated := result.Checks.Violated()
	switch {
	case result.Checks.Safety.Violations > 0:
		return fmt.Sprintf("; safety was violated at tick %d", result.Checks.Safety.First.Tick)
	case result.HaltedAtView != nil:
		return fmt.Sprintf("; the protocol halted at view %d", *result.HaltedAtView)
	case len(violated) > 0:
		return fmt.Sprintf("; %s was violated at tick %d", violated[0].Name, violated[0].First.Tick)
	default:
		return "; no check was violated"
	}
}

// sentence gives a reason its capital and its full stop.
func sentence(text string) string {
	if first := text[0]; 'a' <= first && first <= 'z' {
		text = strings.ToUpper(text[:1]) + text[1:]
	}
	return strings.TrimSuffix(text, ".") + "."
}
