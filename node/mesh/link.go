package mesh

import (
	"bufio"
	"context"
	"net/netip"
	"sync"
	"sync/atomic"
	"time"

	"github.com/libp2p/go-libp2p/core/network"
	"github.com/libp2p/go-libp2p/core/peer"
	"github.com/libp2p/go-libp2p/core/peerstore"

	"github.com/tobsvd/tobsvd/node/mesh/transport"
)

const (
	// The pause between two dials doubles from the first of these to the second.
	firstRedial, slowestRedial = 5 * time.Millisecond, 50 * time.Millisecond
	// A few small frames share a buffer, and a large one goes past it.
	readBufferBytes, writeBufferBytes = 4 << 10, 8 << 10
)

// peerLink is the stream to one peer, over all the connections that carry it in turn.
type peerLink struct {
	mesh          *Mesh
	peer          int
	id            peer.ID
	maxFrameBytes int
	queue         *queue
	connected     atomic.Bool
	// changed is signalled when there is a new address or a new offer.
	changed chan struct{}

	mutex   sync.Mutex
	address netip.AddrPort
	offered network.Stream
	// abandon ends the dial or the stream at hand.
	abandon context.CancelFunc
}

func newPeerLink(m *Mesh, number int, id peer.ID, maxFrameBytes int) *peerLink {
	return &peerLink{
		mesh: m, peer: number, id: id, maxFrameBytes: maxFrameBytes,
		queue: newQueue(), changed: make(chan struct{}, 1), abandon: func() {},
	}
}

// setAddress drops the connection to an old address, which a replaced pod may have left without a word.
func (l *peerLink) setAddress(address netip.AddrPort) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if address.IsValid() && address != l.address {
		l.address = address
		l.abandon()
		signal(l.changed)
	}
}

// offer replaces the stream at hand: a peer dials again only when its end of that one is gone.
func (l *peerLink) offer(stream network.Stream) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if l.offered != nil {
		_ = l.offered.Conn().Close()
	}
	l.offered = stream
	l.abandon()
	signal(l.changed)
}

func (l *peerLink) run(ctx context.Context) {
	for pause := firstRedial; ; pause = min(2*pause, slowestRedial) {
		dialled, served := l.attempt(ctx)
		if served {
			pause = firstRedial
		}
		var redial <-chan time.Time
		if dialled {
			redial = time.After(pause)
		}
		select {
		case <-redial:
		case <-l.changed:
		case <-l.queue.finished:
			return
		case <-ctx.Done():
			return
		}
	}
}

// attempt serves one stream for as long as it lasts, if it can get one.
func (l *peerLink) attempt(ctx context.Context) (dialled, served bool) {
	ctx, abandon := context.WithCancel(ctx)
	defer abandon()
	l.mutex.Lock()
	address, stream := l.address, l.offered
	l.offered, l.abandon = nil, abandon
	l.mutex.Unlock()
	if address.IsValid() {
		stream = l.dial(ctx, address)
	}
	if stream != nil {
		l.serve(ctx, stream)
	}
	return address.IsValid(), stream != nil
}

// dial returns nil on any failure, since the only answer is to try again.
func (l *peerLink) dial(ctx context.Context, address netip.AddrPort) network.Stream {
	host := l.mesh.host
	host.Peerstore().ClearAddrs(l.id)
	host.Peerstore().AddAddr(l.id, multiaddrOf(address), peerstore.PermanentAddrTTL)
	ctx, cancel := context.WithTimeout(ctx, transport.HandshakeTimeout)
	defer cancel()
	// A forced dial is exempt from libp2p's backoff of 5 s and more.
	conn, err := host.Network().DialPeer(network.WithForceDirectDial(ctx, "no backoff"), l.id)
	if err != nil {
		return nil
	}
	// Agreeing on the protocol does not watch ctx.
	keep := context.AfterFunc(ctx, func() { _ = conn.Close() })
	stream, err := host.NewStream(network.WithNoDial(ctx, "just dialled"), l.id, protocolID)
	if err != nil || !keep() {
		_ = conn.Close()
		return nil
	}
	return stream
}

func (l *peerLink) serve(ctx context.Context, stream network.Stream) {
	l.connected.Store(true)
	defer l.connected.Store(false)
	hangUp := func() { _ = stream.Conn().Close() }
	defer context.AfterFunc(ctx, hangUp)()
	ended := make(chan struct{})
	go func() {
		defer signal(l.queue.flushed)
		defer close(ended)
		defer hangUp()
		l.read(stream)
	}()
	if l.write(stream, ended) {
		// The peer hangs up once it has read to the end.
		_ = stream.CloseWrite()
	} else {
		hangUp()
	}
	<-ended
}

func (l *peerLink) read(stream network.Stream) {
	r := bufio.NewReaderSize(stream, readBufferBytes)
	for {
		frame, err := readEnvelope(r, l.maxFrameBytes, &l.mesh.stock)
		if err != nil {
			return
		}
		frame.From = l.peer
		l.mesh.inbox.put(frame, holdsEnvelope(r))
	}
}

// write returns true when the queue is finished and empty, and false when the stream has ended.
func (l *peerLink) write(stream network.Stream, ended <-chan struct{}) bool {
	w := bufio.NewWriterSize(stream, writeBufferBytes)
	due := time.NewTimer(time.Hour)
	defer due.Stop()
	var batch []Outgoing
	for !isClosed(ended) {
		finished := isClosed(l.queue.finished)
		var next time.Time
		batch, next = l.queue.pop(batch[:0], time.Now())
		for _, frame := range batch {
			writeEnvelope(w, frame)
		}
		if w.Flush() != nil {
			l.mesh.Drops.Broken.Add(int64(len(batch)))
			return false
		}
		clear(batch)
		switch {
		case !next.IsZero():
			due.Reset(time.Until(next))
			select {
			case <-l.queue.flushed:
			case <-due.C:
			}
		case finished:
			return true
		default:
			// Every event signals this one channel, since a select over all of them is slow on a cold cache.
			<-l.queue.flushed
		}
	}
	return false
}

func isClosed(channel <-chan struct{}) bool {
	select {
	case <-channel:
		return true
	default:
		return false
	}
}
