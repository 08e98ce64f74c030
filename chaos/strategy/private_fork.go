package strategy

import (
	"slices"

	"github.com/tobsvd/tobsvd/chaos/plan"
	"github.com/tobsvd/tobsvd/node/chain"
)

const (
	// firstForkView leaves the honest validators time to decide something that a fork can undo.
	firstForkView = 2
	// forkViews is the length of a fork. A view of rest follows, in which a coalition that only ties the honest
	// validators lets them decide on what is left of their locks.
	forkViews = 3
)

// privateFork has the coalition propose and vote for a chain of its own from genesis. Inside the bound it is
// outvoted; past it, honest validators decide conflicting logs.
func privateFork(a *Agent) {
	switch fork := currentFork(a); {
	case fork == nil:
	case a.AtProposal():
		a.Propose(fork)
	case a.AtVote():
		a.Vote(fork)
	}
}

// currentFork is the coalition's chain for the view, or nil in a view of rest.
func currentFork(a *Agent) *chain.Log {
	depth := (a.View() - firstForkView) % (forkViews + 1)
	if a.View() < firstForkView || depth == forkViews {
		return nil
	}
	fork := a.Genesis()
	for view := a.View() - depth; view <= a.View(); view++ {
		fork = a.ForgeAs(ringleader(a), view, fork, 0)
	}
	return fork
}

// ringleader is the validator in whose name the coalition makes its blocks.
func ringleader(a *Agent) int {
	return slices.IndexFunc(a.Plan.Validators, func(s plan.Schedule) bool { return s.Corruption.At != plan.Never })
}
