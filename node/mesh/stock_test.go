package mesh

import "testing"

func TestTheStockIsBoundedAndServesOnlyFramesThatNearlyFillABuffer(t *testing.T) {
	const size = 4 << 20
	var s stock
	s.fill(1000, size)
	if got := len(s.buffers) * size; got != maxStockBytes {
		t.Fatalf("the stock has %d bytes", got)
	}
	for frame, wantRoom := range map[int]int{size: size, size - 1000: size, size / 2: size / 2, size + 1: size + 1, 100: 100} {
		if buffer := s.take(frame); len(buffer) != frame || cap(buffer) != wantRoom {
			t.Errorf("a frame of %d bytes got %d, with room for %d", frame, len(buffer), cap(buffer))
		}
	}
	s.fill(2, size)
	if first, second := s.take(size), s.take(size); &first[0] == &second[0] {
		t.Error("two frames share a buffer")
	}
}
