package mesh

import "sync"

// What one peer may have waiting to be taken. Beyond it its stream is not read, so a flood delays only its sender.
const (
	maxUntakenFrames = 1 << 10
	maxUntakenBytes  = 16 << 20
)

// inbox holds what all links have read, for one taker.
type inbox struct {
	ready chan struct{}

	mutex         sync.Mutex
	emptied       sync.Cond
	frames, taken []Incoming
	shares        []share
	closed        bool
}

type share struct{ frames, bytes int }

func newInbox(members int) *inbox {
	b := &inbox{ready: make(chan struct{}, 1), shares: make([]share, members)}
	b.emptied.L = &b.mutex
	return b
}

// put waits for room in the sender's share. It wakes the taker unless more frames are about to follow.
func (b *inbox) put(frame Incoming, more bool) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	used := &b.shares[frame.From]
	for !b.closed && (used.frames >= maxUntakenFrames || used.bytes >= maxUntakenBytes) {
		signal(b.ready)
		b.emptied.Wait()
	}
	if b.closed {
		return
	}
	b.frames = append(b.frames, frame)
	used.frames++
	used.bytes += len(frame.Bytes)
	if !more {
		signal(b.ready)
	}
}

func (b *inbox) take() []Incoming {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	clear(b.taken)
	b.taken, b.frames = b.frames, b.taken[:0]
	clear(b.shares)
	b.emptied.Broadcast()
	return b.taken
}

func (b *inbox) close() {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	b.closed = true
	b.emptied.Broadcast()
}
