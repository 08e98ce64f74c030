package verdict

import (
	"math"

	"github.com/tobsvd/tobsvd/node/trace"
)

// idSet is a set of transactions. Serial numbers take no room once those before them are in it.
type idSet struct {
	// pages holds 64 ids in each entry.
	pages map[uint64]uint64
	// Pages 1 to full hold all their ids, and are left out. Page 0 is apart, since serial numbers may start above 0.
	full uint64
}

func (s *idSet) has(id trace.ID) bool {
	page := uint64(id) / 64
	return page > 0 && page <= s.full || s.pages[page]>>(id%64)&1 != 0
}

// add says whether the id is new.
func (s *idSet) add(id trace.ID) bool {
	page, bit := uint64(id)/64, uint64(1)<<(id%64)
	held := s.pages[page]
	if page > 0 && page <= s.full || held&bit != 0 {
		return false
	}
	if s.pages == nil {
		s.pages = map[uint64]uint64{}
	}
	s.pages[page] = held | bit
	for held|bit == math.MaxUint64 && s.pages[s.full+1] == math.MaxUint64 {
		s.full++
		delete(s.pages, s.full)
	}
	return true
}
