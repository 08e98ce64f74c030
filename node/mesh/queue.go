package mesh

import (
	"sync"
	"time"
)

// What may wait for one peer. Beyond it the oldest frames go, as a peer that has been away that long must recover.
const (
	maxQueuedFrames = 1 << 16
	maxQueuedBytes  = 64 << 20
)

// queue holds the frames for one peer, between any number of senders and one writer.
type queue struct {
	// flushed wakes the writer, and finished is closed when no more frames will come.
	flushed, finished chan struct{}

	mutex  sync.Mutex
	frames []Outgoing
	bytes  int
	fresh  bool
}

func newQueue() *queue {
	return &queue{flushed: make(chan struct{}, 1), finished: make(chan struct{})}
}

// push returns the number of frames that it pushed out.
func (q *queue) push(frame Outgoing) (dropped int) {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	// Behind an earlier frame, the writer is already due to come back.
	q.fresh = q.fresh || len(q.frames) == 0
	q.frames = append(q.frames, frame)
	q.bytes += len(frame.Bytes)
	for len(q.frames) > maxQueuedFrames || q.bytes > maxQueuedBytes {
		q.bytes -= len(q.frames[0].Bytes)
		q.frames[0], q.frames = Outgoing{}, q.frames[1:]
		dropped++
	}
	return dropped
}

func (q *queue) flush() {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	if q.fresh {
		q.fresh = false
		signal(q.flushed)
	}
}

func (q *queue) finish() {
	close(q.finished)
	signal(q.flushed)
}

// pop appends the frames that may leave now. It returns when the next one may, or zero if none is left.
func (q *queue) pop(batch []Outgoing, now time.Time) (_ []Outgoing, next time.Time) {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	due := 0
	for ; due < len(q.frames) && !q.frames[due].NotBefore.After(now); due++ {
		q.bytes -= len(q.frames[due].Bytes)
	}
	batch = append(batch, q.frames[:due]...)
	clear(q.frames[:due])
	if due == len(q.frames) {
		q.frames = q.frames[:0]
		return batch, time.Time{}
	}
	q.frames = q.frames[due:]
	return batch, q.frames[0].NotBefore
}
