package report

import (
	"reflect"
	"testing"

	"github.com/tobsvd/tobsvd/verdict"
	"github.com/tobsvd/tobsvd/verdict/report/chart"
)

func TestTheTheoryIsNotTakenAtTheIndexOfAWord(t *testing.T) {
	curve := func(last string, rate func(float64) float64) *chart.Path {
		series := Series{GoodLeaderRate: rate, Points: []Point{
			{Value: "0", Claims: verdict.Claims{ExpectedLatency: verdict.Claim{Predicted: new(6.0)}}},
			{Value: last, Claims: verdict.Claims{ExpectedLatency: verdict.Claim{Predicted: new(9.0)}}},
		}}
		return theoryCurve(series, sweptClaims[0], newFieldAxis([]Series{series}), chart.Scale{Max: 10, From: 100})
	}
	ofSeven := func(corrupt float64) float64 { return 1 - corrupt/7 }
	if !reflect.DeepEqual(curve("max", ofSeven), curve("max", nil)) {
		t.Error("the curve to corrupt=max does not join the predictions")
	}
	if reflect.DeepEqual(curve("3", ofSeven), curve("3", nil)) {
		t.Error("the curve to corrupt=3 does not follow the theory")
	}
}
