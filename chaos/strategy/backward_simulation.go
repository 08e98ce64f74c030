package strategy

import "github.com/tobsvd/tobsvd/node/trace"

// pastViews is how far back a newly corrupt validator signs: through the open views and into closed ones.
const pastViews = 4

// backwardSimulation, once corrupt, signs a conflicting vote for each recent view in which it was honest. That
// takes its honest vote out of V, or adds one for a view that it slept through. It is why the bound looks ahead.
func backwardSimulation(a *Agent) {
	if a.Tick != a.Plan.Validators[a.Self].Corruption.At {
		return
	}
	for view := max(a.View()-pastViews+1, 0); a.GATime(view) > 0; view++ {
		a.Send(Move{Kind: trace.MoveVote, View: view, Log: a.ForgeAs(ringleader(a), view, a.Genesis(), 0), To: a.Everyone()})
	}
}
