package daemon

import (
	"sync"

	"github.com/tobsvd/tobsvd/node/chain"
)

// decidedLog is the machine's archive, which other goroutines may take snapshots of.
type decidedLog struct {
	chain.MemoryArchive

	mutex sync.Mutex
	grown chan struct{}
}

func newDecidedLog() *decidedLog { return &decidedLog{grown: make(chan struct{})} }

// Append adds the next decided block.
func (l *decidedLog) Append(block *chain.Block) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.MemoryArchive.Append(block)
	close(l.grown)
	l.grown = make(chan struct{})
}

// end says that no block will follow.
func (l *decidedLog) end() {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	close(l.grown)
	l.grown = nil
}

func (l *decidedLog) snapshot() ([]*chain.Block, <-chan struct{}) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	return l.MemoryArchive, l.grown
}
