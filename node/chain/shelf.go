package chain

import "slices"

// shelved is a proposed block that nobody has asked for yet.
type shelved struct {
	block      *Block
	peer, view int32
}

// shelfViews is how long a shelved block is kept: longer than its sender relies on that.
const shelfViews = trustViews + 2

// Shelve keeps a block at next to no cost, until Find asks for it. Most proposals lose, and never are asked for.
// The caller bounds how many it shelves in a view. A block that an orphan waits for is refused: Add it.
func (s *Store) Shelve(b *Block, peer int) bool {
	if len(s.orphans.byParent[b.ref]) > 0 {
		return false
	}
	s.shelf = append(s.shelf, shelved{b, int32(peer), int32(s.view)})
	return true
}

func (s *Store) unshelve(ref Ref) *Log {
	for _, entry := range slices.Backward(s.shelf) {
		if !entry.block.ref.Is(&ref) {
			continue
		}
		// It is here already, so it needs no room.
		if !s.orphans.has(ref) && s.admissible(entry.block) && s.insert(entry.block, int(entry.peer)) {
			return s.logs[ref]
		}
		break
	}
	return nil
}

func (s *Store) clearShelf() {
	fresh := slices.IndexFunc(s.shelf, func(entry shelved) bool { return int(entry.view) > s.view-shelfViews })
	if fresh < 0 {
		fresh = len(s.shelf)
	}
	s.shelf = slices.Delete(s.shelf, 0, fresh)
}
