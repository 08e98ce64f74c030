package chain

// Bytes is the room that undecided blocks take.
func (s *Store) Bytes() (total int) {
	for _, bytes := range s.used {
		total += bytes
	}
	return total
}
