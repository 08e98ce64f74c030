package strategy

// equivocate sends everyone two conflicting proposals and two conflicting votes in each view.
func equivocate(a *Agent) {
	switch {
	case a.AtProposal():
		one, other := a.Rivals()
		a.Propose(one)
		a.Propose(other)
	case a.AtVote():
		one, other := a.Rivals()
		a.Vote(one)
		a.Vote(other)
	}
}
