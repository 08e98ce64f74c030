package local

import (
	"testing"

	"github.com/tobsvd/tobsvd/node/peerset"
)

func TestARotaReachesEveryoneAndNewsFirst(t *testing.T) {
	const validators = 32
	for _, news := range []peerset.Set{{}, peerset.Of(20, 31), peerset.First(validators)} {
		r := rota{validators: validators}
		var reached peerset.Set
		for round := 1; round <= validators; round++ {
			asked := r.next(news.Has)
			if inTurn := asked.Minus(news); asked.Len() > maxAskedForNews+1 || inTurn.Len() > 1 {
				t.Errorf("with news at %v, round %d asked %v", news, round, asked)
			}
			if reached = reached.Union(asked); round*maxAskedForNews >= news.Len() && !reached.Covers(&news) {
				t.Errorf("with news at %v, %d rounds reached only %v", news, round, reached)
			}
		}
		if reached != peerset.First(validators) {
			t.Errorf("with news at %v, only %v were ever asked", news, reached)
		}
	}
}
