package sweep

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/tobsvd/tobsvd/verdict"
	"github.com/tobsvd/tobsvd/verdict/report"
)

// FormatVersion is the version of the sweep.json that this release writes.
const FormatVersion = 1

// Summary is sweep.json.
type Summary struct {
	FormatVersion int    `json:"formatVersion"`
	Name          string `json:"name"`
	Backend       string `json:"backend"`
	FastCrypto    bool   `json:"fastCrypto,omitempty"`
	// Verdict is the gravest of the runs': Fail, then Incomplete, then OutsideModel.
	Verdict verdict.Verdict `json:"verdict"`
	Reason  string          `json:"reason"`
	Axes    []Axis          `json:"axes"`
	Seeds   []int64         `json:"seeds"`
	Points  []Point         `json:"points"`
}

// Point is one combination of values, with its runs.
type Point struct {
	Settings Settings `json:"settings"`
	// Refusal says why the point was left out.
	Refusal  string `json:"refusal,omitempty"`
	Verdicts Tally  `json:"verdicts"`
	// Estimates pools the runs that finished, by the names of result.json's claims.
	Estimates map[string]Estimate `json:"estimates"`
	Runs      []Run               `json:"runs"`
}

// Run is the run of a point with one seed. One that has not been made yet is Incomplete.
type Run struct {
	Seed int64 `json:"seed"`
	// Directory is relative to the sweep's.
	Directory string          `json:"directory"`
	Verdict   verdict.Verdict `json:"verdict"`
	Reason    string          `json:"reason"`
	Claims    verdict.Claims  `json:"claims,omitzero"`
}

const notRun = "It has not been run yet."

// Tally counts runs by verdict.
type Tally map[verdict.Verdict]int

var gravestFirst = []verdict.Verdict{verdict.Fail, verdict.Incomplete, verdict.OutsideModel, verdict.Pass}

func (t Tally) String() string {
	var parts []string
	for _, v := range gravestFirst {
		if t[v] > 0 {
			parts = append(parts, report.Count(t[v])+" "+string(v))
		}
	}
	return strings.Join(parts, ", ")
}

func (t Tally) gravest() verdict.Verdict {
	for _, v := range gravestFirst {
		if t[v] > 0 {
			return v
		}
	}
	return verdict.Incomplete
}

func (s *Sweep) summary() *Summary {
	summary := &Summary{
		FormatVersion: FormatVersion, Name: s.config.Network.Name, Backend: s.config.Options.Backend, FastCrypto: s.config.Options.FastCrypto,
		Axes: append([]Axis{}, s.config.Axes...), Seeds: s.config.Seeds,
	}
	tally, firsts, refused := Tally{}, map[verdict.Verdict]string{}, 0
	for _, p := range s.points {
		point := p.summary()
		summary.Points = append(summary.Points, point)
		if p.refusal != nil {
			refused++
		}
		for _, run := range point.Runs {
			tally[run.Verdict]++
			firsts[run.Verdict] = cmp.Or(firsts[run.Verdict], run.Directory+": "+run.Reason)
		}
	}
	summary.Verdict, summary.Reason = tally.gravest(), "The runs gave "+tally.String()+"."
	if refused > 0 {
		summary.Reason += fmt.Sprintf(" Of the %d points, %d broke the model and did not run.", len(s.points), refused)
	}
	if summary.Verdict != verdict.Pass {
		summary.Reason += fmt.Sprintf(" The first %s is %s", summary.Verdict, firsts[summary.Verdict])
	}
	return summary
}

func (p *point) summary() Point {
	point := Point{Settings: p.settings, Verdicts: Tally{}, Estimates: map[string]Estimate{}, Runs: []Run{}}
	if p.refusal != nil {
		point.Refusal = p.refusal.Error()
	}
	claims := map[string][]*verdict.Claim{}
	for _, t := range p.trials {
		run := Run{Seed: t.seed, Directory: t.directory(), Verdict: verdict.Incomplete, Reason: notRun}
		if t.result != nil {
			run.Verdict, run.Reason, run.Claims = t.result.Verdict, t.result.Reason, t.result.Claims
		}
		point.Runs = append(point.Runs, run)
		point.Verdicts[run.Verdict]++
		if run.Verdict != verdict.Incomplete {
			for _, claim := range run.Claims.All() {
				claims[claim.Name] = append(claims[claim.Name], claim.Claim)
			}
		}
	}
	for name, each := range claims {
		join := pool
		if strings.HasPrefix(name, "bestCase") {
			join = least
		}
		point.Estimates[name] = join(each)
	}
	return point
}

// Claims is the point's estimates in the form of one run's claims, without outcomes.
func (p *Point) Claims() (claims verdict.Claims) {
	for _, claim := range claims.All() {
		e := p.Estimates[claim.Name]
		*claim.Claim = verdict.Claim{Paper: e.Paper, Predicted: e.Predicted, Measured: e.Measured, Low: e.Low, High: e.High}
	}
	return claims
}

// Suites names the result of each run, for JUnit.
func (s *Sweep) Suites() (suites []report.Suite) {
	for _, t := range s.trials {
		result := t.result
		if result == nil {
			result = &verdict.Result{Verdict: verdict.Incomplete, Reason: notRun}
		}
		suites = append(suites, report.Suite{Name: s.config.Network.Name + "/" + runName(t.point.settings, t.seed), Result: result})
	}
	return suites
}
