package ga

import (
	"github.com/tobsvd/tobsvd/node/chain"
	"github.com/tobsvd/tobsvd/node/peerset"
)

// Votes is what a validator has counted of one kind of message: the paper's V, E and S.
type Votes struct {
	// perSender is how many different messages of one sender are counted.
	perSender int
	ballots   []ballot
	// senders is S, and equivocators is E.
	senders, equivocators peerset.Set
}

// ballot holds the senders of one log.
type ballot struct {
	log *chain.Log
	// first are those of all who sent no other log before it.
	first, all peerset.Set
}

// Heard says whether a sender is in S. It is the quick half of Wants.
func (v *Votes) Heard(sender int) bool { return v.senders.Has(sender) }

// Wants says whether a message would be counted: it is new, and its sender has not used up its number.
func (v *Votes) Wants(sender int, log chain.Ref) bool {
	if !v.Heard(sender) {
		return true
	}
	counted := 0
	for i := range v.ballots {
		if b := &v.ballots[i]; b.all.Has(sender) {
			if b.log.Ref == log {
				return false
			}
			counted++
		}
	}
	return counted < v.perSender
}

// Add counts a message that Wants asked for.
func (v *Votes) Add(sender int, log *chain.Log) {
	b := v.ballot(log)
	b.all.Add(sender)
	if v.senders.Has(sender) {
		v.equivocators.Add(sender)
	} else {
		v.senders.Add(sender)
		b.first.Add(sender)
	}
}

func (v *Votes) ballot(log *chain.Log) *ballot {
	for i := range v.ballots {
		if held := v.ballots[i].log; held == log || held.Ref == log.Ref {
			return &v.ballots[i]
		}
	}
	v.ballots = append(v.ballots, ballot{log: log})
	return &v.ballots[len(v.ballots)-1]
}

// Leading is the tally of V as it stands, which is how grade 0 is computed.
func (v *Votes) Leading() Tally { return v.tally(v.unique()) }

// unique is the senders in V. A sender's entry never changes but to ⊥, so this set is a whole snapshot of V.
func (v *Votes) unique() peerset.Set { return v.senders.Minus(v.equivocators) }

// tally finds the highest logs Λ for which more than half of S is in counted and first sent an extension of Λ.
func (v *Votes) tally(counted peerset.Set) Tally {
	return v.tallyOf(func(b *ballot) peerset.Set { return b.first.Intersect(counted) })
}

// tallyAll is the tally of the paper's X, in which an equivocator supports all that it sent.
func (v *Votes) tallyAll() Tally { return v.tallyOf(func(b *ballot) peerset.Set { return b.all }) }

func (v *Votes) tallyOf(supporters func(*ballot) peerset.Set) Tally {
	var room [4]Support
	supports := room[:0]
	for i := range v.ballots {
		if senders := supporters(&v.ballots[i]); !senders.IsZero() {
			supports = append(supports, Support{Log: v.ballots[i].log, Senders: senders})
		}
	}
	return Highest(supports, v.senders.Len())
}

func (v *Votes) reset(perSender int) {
	clear(v.ballots)
	*v = Votes{perSender: perSender, ballots: v.ballots[:0]}
}
