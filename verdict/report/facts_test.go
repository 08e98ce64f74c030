package report

import (
	"strings"
	"testing"

	"github.com/tobsvd/tobsvd/verdict"
)

func TestFiguresThatProveNothingSaySo(t *testing.T) {
	for want, spoil := range map[string]func(*verdict.Result){
		"The run is incomplete": func(r *verdict.Result) { r.Verdict = verdict.Incomplete },
		"a good leader lacked":  func(r *verdict.Result) { r.Verdict, r.Model.PoolHeld = verdict.OutsideModel, false },
		"2 moves of the adversary came late": func(r *verdict.Result) {
			r.Verdict, r.Model.SynchronyHeld, r.Model.LateMoves = verdict.OutsideModel, false, 2
		},
	} {
		result := &verdict.Result{
			Verdict: verdict.Pass, Run: verdict.Subject{Ticks: 43},
			Model:  verdict.Model{BoundHeld: true, SynchronyHeld: true, PoolHeld: true, CorruptionDelayHeld: true},
			Claims: verdict.Claims{ExpectedLatency: verdict.Claim{Paper: 10, Measured: new(6.0), Outcome: verdict.Confirmed}},
		}
		const caution = "say nothing for or against"
		if text := Text(result, false); strings.Contains(text, caution) {
			t.Errorf("a Pass reads:\n%s", text)
		}
		spoil(result)
		for _, text := range []string{Text(result, false), Markdown(result)} {
			if !strings.Contains(text, want) || !strings.Contains(text, caution) {
				t.Errorf("%q or the caution is missing from:\n%s", want, text)
			}
		}
	}
}
