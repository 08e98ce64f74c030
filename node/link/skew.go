package link

import "github.com/tobsvd/tobsvd/node/clock"

// Skew makes a validator run the ticks From to To−1 later, or earlier if Percent is negative.
type Skew struct {
	From    int `json:"from"`
	To      int `json:"to"`
	Percent int `json:"percent"`
}

// Skews are all the skews of one validator. Those that overlap add up.
type Skews []Skew

// TickTime is when the validator runs a tick. A time that has passed means at once: ticks keep their order.
func (s Skews) TickTime(tick int) clock.Moment {
	at := clock.At(tick)
	for _, skew := range s {
		if skew.From <= tick && tick < skew.To {
			at += clock.Moment(skew.Percent) * clock.Percent
		}
	}
	return at
}
