package report

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tobsvd/tobsvd/verdict"
	"github.com/tobsvd/tobsvd/verdict/report/table"
)

// missing stands for what was not measured.
const missing = "–"

// Figure writes a value to two decimals with its unit, or a dash for nil.
func Figure(value *float64, unit string) string {
	if value == nil {
		return missing
	}
	return strconv.FormatFloat(*value, 'f', 2, 64) + unit
}

// Interval writes a claim's 95% interval, or a dash if it has none.
func Interval(claim *verdict.Claim) string {
	if claim.Low == nil && claim.High == nil {
		return missing
	}
	return Figure(claim.Low, "") + " to " + Figure(claim.High, "")
}

// Estimate writes what a claim measured, with its interval if it has one.
func Estimate(claim *verdict.Claim, unit string) string {
	if claim.Low == nil && claim.High == nil {
		return Figure(claim.Measured, unit)
	}
	return Figure(claim.Measured, unit) + " (" + Interval(claim) + ")"
}

// Count writes a number with its thousands set apart.
func Count[T int | int64](n T) string {
	digits := strconv.FormatInt(int64(n), 10)
	for i := len(digits) - 3; i > 0 && digits[i-1] != '-'; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

// Bytes writes a size in decimal units.
func Bytes(n int64) string {
	size, units := float64(n), []string{"B", "kB", "MB", "GB", "TB"}
	for size >= 999.5 && len(units) > 1 {
		size, units = size/1000, units[1:]
	}
	return fmt.Sprintf("%.3g %s", size, units[0])
}

// Counted writes a number with its noun.
func Counted[T int | int64](n T, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return Count(n) + " " + noun
}

func paperFigure(claim verdict.NamedClaim) string {
	figure := strconv.FormatFloat(claim.Paper, 'g', -1, 64) + claim.Unit
	if HigherIsBetter(claim) {
		return "> " + figure
	}
	return figure
}

// HigherIsBetter says whether the paper's figure is a floor. All others are ceilings.
func HigherIsBetter(claim verdict.NamedClaim) bool { return claim.Name == "goodLeaderRate" }

func claimsMeasured(result *verdict.Result) bool {
	for _, claim := range result.Claims.All() {
		if claim.Measured != nil {
			return true
		}
	}
	return false
}

func hasWallClock(result *verdict.Result) bool {
	for _, claim := range result.Claims.All() {
		if claim.WallClock != nil {
			return true
		}
	}
	return false
}

func claimsTable(result *verdict.Result) *table.Table {
	claims := table.New("Table 1", "Paper", "Predicted", "Measured", "95% interval", "Outcome")
	if hasWallClock(result) {
		claims.Header = append(claims.Header, "Wall clock")
	}
	for _, claim := range result.Claims.All() {
		row := []string{
			claim.Title, paperFigure(claim), Figure(claim.Predicted, claim.Unit), Figure(claim.Measured, claim.Unit),
			Interval(claim.Claim), string(claim.Outcome), Figure(claim.WallClock, claim.Unit),
		}
		claims.Add(row[:len(claims.Header)]...)
	}
	return claims
}

// subject says in one line what ran.
func subject(result *verdict.Result) string {
	run := &result.Run
	delta := time.Duration(run.DeltaSeconds * float64(time.Second)).Round(time.Microsecond)
	parts := []string{run.Protocol, Counted(run.Validators, "validator"), Counted(run.Views, "view"), "Δ = " + delta.String(), result.Backend + " backend"}
	if run.FastCrypto {
		parts = append(parts, "fast crypto")
	}
	return strings.Join(parts, ", ")
}

// assumption is one of the paper's assumptions, with what the audit saw.
type assumption struct {
	Name, Title, Detail string
	Held                bool
}

func assumptions(model *verdict.Model) []assumption {
	bound := fmt.Sprintf("least margin %d, needs 1", model.MinMargin)
	if model.FirstViolationTick != nil {
		bound += fmt.Sprintf("; first broken at tick %d", *model.FirstViolationTick)
	}
	if model.OutageTicks > 0 {
		bound += "; " + Counted(model.OutageTicks, "tick") + " missed against the plan"
	}
	synchrony := fmt.Sprintf("longest delay %.2fΔ; %s late and %s lost", model.MaxDelay, Counted(model.LateFrames, "frame"), Count(model.LostFrames))
	return []assumption{
		{"boundHeld", "Sleepy bound", bound, model.BoundHeld},
		{"synchronyHeld", "Synchrony", synchrony, model.SynchronyHeld},
		{"poolHeld", "Shared pool", "each good leader has the workload, and room for it", model.PoolHeld},
		{"corruptionDelayHeld", "Delay on corruption", "a corruption takes Δ", model.CorruptionDelayHeld},
	}
}

// fact is a labelled line of a summary.
type fact struct{ Label, Text string }

// facts is all that a summary says below the claims.
func facts(result *verdict.Result) []fact {
	return slices.Concat(audit(result), totals(result), notes(result))
}

func audit(result *verdict.Result) []fact {
	if result.Run.Ticks == 0 {
		return nil
	}
	var lines []fact
	for _, a := range assumptions(&result.Model) {
		if !a.Held {
			lines = append(lines, fact{"Broken", a.Title + ": " + a.Detail})
		}
	}
	if lines == nil {
		lines = []fact{{"Model", fmt.Sprintf("held over %s; least margin to the bound %d, longest delay %.2fΔ",
			Counted(result.Run.Ticks, "tick"), result.Model.MinMargin, result.Model.MaxDelay)}}
	}
	var evaluated, violations int64
	for _, check := range result.Checks.All() {
		evaluated, violations = evaluated+check.Evaluated, violations+check.Violations
	}
	lines = append(lines, fact{"Checks", Counted(evaluated, "evaluation") + ", " + Counted(violations, "violation")})
	for _, check := range result.Checks.Violated() {
		lines = append(lines, fact{"Violated", check.Name + " in " + violationText(check.Check)})
	}
	return lines
}

func totals(result *verdict.Result) (lines []fact) {
	if txs := result.Transactions; result.Log.Blocks > 0 || txs.Submitted > 0 {
		lines = append(lines, fact{"Decided", fmt.Sprintf("%s, %s of %s", Counted(result.Log.Blocks, "block"), Count(txs.Decided), Counted(txs.Submitted, "transaction"))})
	}
	if result.Run.Ticks > 0 {
		lines = append(lines, fact{"Traffic", Counted(result.Traffic.Frames, "frame") + ", " + Bytes(result.Traffic.Bytes)})
	}
	if len(result.Recoveries) > 0 {
		recovered, longest := 0, 0
		for _, recovery := range result.Recoveries {
			if recovery.Ticks != nil {
				recovered, longest = recovered+1, max(longest, *recovery.Ticks)
			}
		}
		lines = append(lines, fact{"Restarts", fmt.Sprintf("%s of %s recovered, the slowest in %s", Count(recovered), Count(len(result.Recoveries)), Counted(longest, "tick"))})
	}
	return lines
}

func notes(result *verdict.Result) (lines []fact) {
	if result.HaltedAtView != nil {
		lines = append(lines, fact{"Halted", fmt.Sprintf("at view %d: %s", *result.HaltedAtView, result.HaltCause)})
	}
	if result.Advice != "" {
		lines = append(lines, fact{"Advice", result.Advice})
	}
	for _, finding := range result.Findings {
		lines = append(lines, fact{"Finding", finding})
	}
	return lines
}

func violationText(check *verdict.Check) string {
	text := fmt.Sprintf("%s of %s", Count(check.Violations), Counted(check.Evaluated, "evaluation"))
	if first := check.First; first != nil {
		text += fmt.Sprintf(", first at tick %d: %s", first.Tick, first.Detail)
	}
	return text
}
