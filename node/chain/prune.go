package chain

// keepViews is how long a log is kept after the last use of it or of a descendant.
const keepViews = 8

// Advance tells the store the current view.
func (s *Store) Advance(view int) { s.view = view }

// Prune lets go of what has not been used for some views. Call it only when no message waits to be handled: such a
// message may rely on an old block.
func (s *Store) Prune() {
	s.clearShelf()
	if s.view < s.pruned+keepViews {
		return
	}
	s.pruned, s.recent = s.view, s.genesis
	oldest := s.view - keepViews
	s.tip.touched = s.view
	for _, log := range s.logs {
		for ; log.touched >= oldest && !log.Decided() && log.Parent.touched < oldest; log = log.Parent {
			log.Parent.touched = oldest
		}
	}
	for ref, log := range s.logs {
		if log.touched < oldest {
			delete(s.logs, ref)
			s.release(log)
		}
	}
	s.orphans.dropOlder(oldest, s.release)
}
