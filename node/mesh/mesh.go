// Package mesh joins the validators of a run by one long-lived libp2p stream for each pair.
//
// Each link keeps its order and has its own bounded queues, so a slow peer holds up no other. Frames for a peer
// that is not connected wait for it. A frame is written at most once: one that a broken connection swallows stays
// lost, and the audit of the traces finds it.
package mesh

import (
	"context"
	"fmt"
	"net/netip"
	"sync"
	"sync/atomic"
	"time"

	"github.com/libp2p/go-libp2p/core/host"
	"github.com/libp2p/go-libp2p/core/network"
)

// Config describes one member of a mesh.
type Config struct {
	Self int
	// Identity is the Ed25519 seed of this member, and Members holds every member's public key.
	Identity []byte
	Members  [][]byte
	Listen   netip.AddrPort
	// MaxFrameBytes is the size above which a received frame is skipped unread.
	MaxFrameBytes int
}

// Outgoing is a frame to send. Its bytes must not change afterwards.
type Outgoing struct {
	Bytes []byte
	// Sent travels with the frame.
	Sent time.Time
	// NotBefore holds the frame back, and with it those that follow on the link.
	NotBefore time.Time
}

// Incoming is a frame that has been read.
type Incoming struct {
	From int
	// Bytes is nil for a frame over Config.MaxFrameBytes.
	Bytes []byte
	// Sent is by the sender's clock.
	Sent time.Time
}

// Drops counts what the mesh gave up on.
type Drops struct {
	// Overflow is frames that a full queue pushed out, and Broken those whose write failed.
	Overflow, Broken atomic.Int64
	// Strangers is connections from identities that are not members.
	Strangers atomic.Int64
}

// Mesh is one member's end of all links.
type Mesh struct {
	Drops Drops

	self  int
	host  host.Host
	gate  *gate
	links []*peerLink
	inbox *inbox
	stock stock
	// queued says that a frame has been sent since the last Flush.
	queued  atomic.Bool
	stop    context.CancelFunc
	running sync.WaitGroup
}

// Open listens for peers. It dials none before SetPeers.
func Open(config Config) (*Mesh, error) {
	m := &Mesh{self: config.Self, links: make([]*peerLink, len(config.Members)), inbox: newInbox(len(config.Members))}
	var err error
	if m.gate, err = newGate(config.Members, &m.Drops); err != nil {
		return nil, err
	}
	if m.host, err = newHost(config, m.gate); err != nil {
		return nil, err
	}
	ctx, stop := context.WithCancel(context.Background())
	m.stop = stop
	for peer, id := range m.gate.members {
		if peer != m.self {
			m.links[peer] = newPeerLink(m, peer, id, config.MaxFrameBytes)
			m.running.Go(func() { m.links[peer].run(ctx) })
		}
	}
	m.host.SetStreamHandler(protocolID, m.accept)
	if err := m.host.Network().Listen(multiaddrOf(config.Listen)); err != nil {
		m.Close()
		return nil, fmt.Errorf("listening for peers on %s: %w", config.Listen, err)
	}
	return m, nil
}

// accept takes a stream from a member with a lower number, since of two members that one dials.
func (m *Mesh) accept(stream network.Stream) {
	if peer := m.gate.numbers[stream.Conn().RemotePeer()]; peer < m.self {
		m.links[peer].offer(stream)
		return
	}
	_ = stream.Conn().Close()
}

// SetPeers gives each member's address. A peer whose address has changed is dialled again at once.
func (m *Mesh) SetPeers(addresses []netip.AddrPort) {
	for peer := m.self + 1; peer < min(len(addresses), len(m.links)); peer++ {
		m.links[peer].setAddress(addresses[peer])
	}
}

// Send queues a frame for another member, and never blocks. Nothing need leave before Flush.
func (m *Mesh) Send(peer int, frame Outgoing) {
	m.Drops.Overflow.Add(int64(m.links[peer].queue.push(frame)))
	m.queued.Store(true)
}

// Flush sends what has been queued, in one write for each peer where it fits.
func (m *Mesh) Flush() {
	if !m.queued.Swap(false) {
		return
	}
	for _, link := range m.links {
		if link != nil {
			link.queue.flush()
		}
	}
}

// Expect gets memory ready for a frame of about this size from each member. Call it when there is time to spare, and
// from one goroutine.
func (m *Mesh) Expect(frameBytes int) { m.stock.fill(len(m.links), frameBytes) }

// Buffer is empty, and has room for a frame to send.
func (m *Mesh) Buffer(frameBytes int) []byte { return m.stock.take(frameBytes)[:0] }

// Ready is signalled when there may be frames to take.
func (m *Mesh) Ready() <-chan struct{} { return m.inbox.ready }

// Take returns every frame that has been read, in each link's order. The slice is valid until the next call.
func (m *Mesh) Take() []Incoming { return m.inbox.take() }

// Connected is the number of peers with an open stream.
func (m *Mesh) Connected() (peers int) {
	for _, link := range m.links {
		if link != nil && link.connected.Load() {
			peers++
		}
	}
	return peers
}

// Leave waits until the connected peers have read all that was queued for them, or until ctx ends. The mesh
// receives nothing from then on, and only Close may follow.
func (m *Mesh) Leave(ctx context.Context) {
	m.gate.closed.Store(true)
	m.inbox.close()
	for _, link := range m.links {
		if link != nil {
			link.queue.finish()
		}
	}
	defer context.AfterFunc(ctx, m.hangUp)()
	m.running.Wait()
}

// Close ends every link at once.
func (m *Mesh) Close() {
	m.hangUp()
	m.running.Wait()
}

func (m *Mesh) hangUp() {
	m.stop()
	m.inbox.close()
	_ = m.host.Close()
}

// signal wakes the goroutine that waits on a channel with room for one, or leaves it a note.
func signal(waiter chan<- struct{}) {
	select {
	case waiter <- struct{}{}:
	default:
	}
}
