package progress

// Share shows a line of text, and the share from 0 to 1 of some work that is done.
func (m *Meter) Share(done float64, text string) {
	const steps = 1000
	m.show("", int(done*steps), steps, func() string { return text })
}
