package mesh

import (
	"os"
	"sync"
)

const (
	// A frame under minStockedBytes is quick to find room for.
	minStockedBytes = 64 << 10
	maxStockBytes   = 64 << 20
	// A buffer may be up to a spareShare larger than its frame, which keeps it alive.
	spareShare = 8
)

// stock holds buffers of one size, whose pages the system has already handed over. In a virtual machine that can
// take longer than to send, read and hash them.
type stock struct {
	mutex   sync.Mutex
	size    int
	buffers [][]byte
}

// fill tops the stock up to a number of buffers. Only one goroutine may call it.
func (s *stock) fill(count, size int) {
	if size < minStockedBytes {
		return
	}
	s.mutex.Lock()
	if size != s.size {
		s.size, s.buffers = size, nil
	}
	lacking := min(count, maxStockBytes/size) - len(s.buffers)
	s.mutex.Unlock()
	for range lacking {
		buffer := make([]byte, size)
		for i := 0; i < size; i += os.Getpagesize() {
			buffer[i] = 0
		}
		s.mutex.Lock()
		s.buffers = append(s.buffers, buffer)
		s.mutex.Unlock()
	}
}

// take gives a zeroed buffer, from the stock if that has one which fits.
func (s *stock) take(size int) []byte {
	if size >= minStockedBytes/2 {
		s.mutex.Lock()
		defer s.mutex.Unlock()
		if last := len(s.buffers) - 1; last >= 0 && size <= s.size && s.size <= size+size/spareShare {
			buffer := s.buffers[last]
			s.buffers[last], s.buffers = nil, s.buffers[:last]
			return buffer[:size]
		}
	}
	return make([]byte, size)
}
