package local

import "github.com/tobsvd/tobsvd/node/peerset"

// maxAskedForNews bounds a round, however many faults begin at once.
const maxAskedForNews = 6

// rota picks the sidecars to ask while the validators need the cores. A question wakes two processes twice, so asking
// everyone would take a twentieth of a large run's CPU.
type rota struct {
	validators int
	// turn is the next to be asked without cause, and search is where the look for news goes on.
	turn, search int
}

// next is the sidecar whose turn it is, and a few of those who may have news.
func (r *rota) next(hasNews func(validator int) bool) (asked peerset.Set) {
	for range r.validators {
		if asked.Len() == maxAskedForNews {
			break
		}
		if hasNews(r.search) {
			asked.Add(r.search)
		}
		r.search = (r.search + 1) % r.validators
	}
	asked.Add(r.turn)
	r.turn = (r.turn + 1) % r.validators
	return asked
}
