package strategy

import (
	"github.com/tobsvd/tobsvd/node/trace"
)

// withholdBlocks votes for a block that it gives to nobody in even views. In odd views it gives it to some
// validators, at the last moment before the first snapshot: they count the vote then, and the others only through them.
func withholdBlocks(a *Agent) {
	view := a.View()
	if a.AtVote() {
		splitProposal(a)
	}
	logs := a.HonestVotes(view)
	if a.GATime(view) != 1 || len(logs) == 0 {
		return
	}
	dice := a.Dice("withhold blocks", view)
	withheld := a.Forge(logs[dice.IntN(len(logs))], 1)
	a.Send(Move{Kind: trace.MoveVote, View: view, Log: withheld, To: a.Honest(), Bare: true})
	if view%2 == 1 {
		a.Send(Move{Kind: trace.MoveBlocks, View: view, Log: withheld, To: a.SomeHonest(dice), Late: true})
	}
}
