package sweep

import (
	"math"

	"github.com/tobsvd/tobsvd/verdict"
)

// Estimate is a figure over the seeds of a point. What no run measured is null.
type Estimate struct {
	Paper     float64  `json:"paper"`
	Predicted *float64 `json:"predicted"`
	Measured  *float64 `json:"measured"`
	// Low and High are a 95% interval. It is null unless every run gave one.
	Low  *float64 `json:"low"`
	High *float64 `json:"high"`
	// Runs is the number of runs that measured the figure.
	Runs int `json:"runs"`
}

// pool averages one claim of independent runs. The distances from each mean to the ends of its interval add like
// standard errors, each side by itself, so that a lopsided interval stays lopsided.
func pool(claims []*verdict.Claim) (e Estimate) {
	var measured, predicted, below, above float64
	predictions, intervals := 0, 0
	for _, claim := range claims {
		e.Paper = claim.Paper
		if claim.Measured == nil {
			continue
		}
		e.Runs++
		measured += *claim.Measured
		if claim.Predicted != nil {
			predictions++
			predicted += *claim.Predicted
		}
		if claim.Low != nil && claim.High != nil {
			intervals++
			below, above = math.Hypot(below, *claim.Measured-*claim.Low), math.Hypot(above, *claim.High-*claim.Measured)
		}
	}
	if e.Runs == 0 {
		return e
	}
	mean := func(sum float64) *float64 { return new(math.Round(sum/float64(e.Runs)*1e6) / 1e6) }
	e.Measured = mean(measured)
	if predictions == e.Runs {
		e.Predicted = mean(predicted)
	}
	if intervals == e.Runs {
		e.Low, e.High = mean(measured-below), mean(measured+above)
	}
	return e
}
