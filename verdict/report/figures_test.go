package report

import (
	"testing"

	"github.com/tobsvd/tobsvd/verdict"
	"github.com/tobsvd/tobsvd/verdict/report/chart"
)

func TestNumbersAreWrittenForPeople(t *testing.T) {
	for got, want := range map[string]string{
		Count(999): "999", Count(1234567): "1,234,567", Count(-123456): "-123,456",
		Bytes(999): "999 B", Bytes(999_600): "1 MB", Bytes(9_740_000): "9.74 MB",
		Counted(1, "tick"): "1 tick", Estimate(new(verdict.Claim), "Δ"): "–",
	} {
		if got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestAScaleHoldsAClaimsInterval(t *testing.T) {
	claim := &verdict.Claim{Paper: 10, Measured: new(10.8), Low: new(6.5), High: new(15.0)}
	if scale := reach(chart.Scale{Min: 9, Max: 11}, claim); scale.Min != 6.5 || scale.Max != 15 {
		t.Errorf("the scale reaches from %v to %v", scale.Min, scale.Max)
	}
}
