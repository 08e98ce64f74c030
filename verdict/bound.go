package verdict

// sleepyBound audits |B(t+T_b)| < ½·|H(t−T_s, t) ∪ B(t+T_b)| over the states that were observed.
type sleepyBound struct {
	*casebook
	roster    *roster
	observers []Observer

	minMargin int
	// broken is the first tick at which the bound failed.
	broken *Margin
}

func (b *sleepyBound) step() { b.audit(b.protocol.LookAhead) }

// finish audits the last ticks, whose look-ahead reaches past the run.
func (b *sleepyBound) finish() {
	for ago := b.protocol.LookAhead - 1; ago >= 0; ago-- {
		b.audit(ago)
	}
}

// audit holds an earlier tick against those who are Byzantine now.
func (b *sleepyBound) audit(ago int) {
	margin := Margin{Tick: b.now - ago}
	if margin.Tick < 0 {
		return
	}
	period := uint8(1<<(b.protocol.Stabilization+1)-1) << ago
	for v := range b.roster.members {
		switch {
		case b.roster.byzantine.Has(v):
			margin.Byzantine++
		case b.roster.members[v].awake&period == period:
			margin.Steady++
		}
	}
	b.minMargin = min(b.minMargin, margin.Steady-margin.Byzantine)
	if margin.Steady <= margin.Byzantine && b.broken == nil {
		b.broken = new(margin)
	}
	for _, observer := range b.observers {
		if observer.Margin != nil {
			observer.Margin(margin)
		}
	}
}
