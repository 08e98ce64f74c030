package strategy

import "github.com/tobsvd/tobsvd/node/trace"

// lastGATime is the time of the last output of a Graded Agreement with three grades.
const lastGATime = 5

// lateVote tips a divided vote for some validators only. The coalition's votes reach them at the last moment before
// a snapshot or an output, and in most views an equivocation reaches others at the last moment before a later one.
func lateVote(a *Agent) {
	if a.AtVote() {
		splitProposal(a)
	}
	for view := a.View() - 1; view <= a.View(); view++ {
		logs := a.HonestVotes(view)
		if len(logs) == 0 {
			continue
		}
		dice := a.Dice("late vote", view)
		first := 1 + dice.IntN(3)
		second := first + 1 + dice.IntN(lastGATime+1-first)
		helped, disabused, side := a.SomeHonest(dice), a.SomeHonest(dice), dice.IntN(len(logs))
		switch a.GATime(view) {
		case first:
			a.Send(Move{Kind: trace.MoveVote, View: view, Log: logs[side], To: helped, Late: true})
		case second:
			rival := logs[(side+1)%len(logs)]
			if len(logs) == 1 {
				rival = a.ForgeAs(a.Self, view, a.Genesis(), 0)
			}
			a.Send(Move{Kind: trace.MoveVote, View: view, Log: rival, To: disabused, Late: true})
		}
	}
}
