// Package rawio reads and writes sockets without telling Go's scheduler.
//
// Those calls never block. Yet each wakes the runtime's monitor thread, which then polls every 20 µs and moves the
// process to another thread if a call outlasts that. With many validators to a core, each such poll is a switch of threads.
package rawio

import (
	"context"
	"net"

	"github.com/libp2p/go-libp2p/core/peer"
	"github.com/libp2p/go-libp2p/core/sec"
)

// Under is a security transport of libp2p that wraps its connections.
func Under(security sec.SecureTransport) sec.SecureTransport { return transport{security} }

type transport struct{ sec.SecureTransport }

func (t transport) SecureInbound(ctx context.Context, insecure net.Conn, p peer.ID) (sec.SecureConn, error) {
	return t.SecureTransport.SecureInbound(ctx, Wrap(insecure), p)
}

func (t transport) SecureOutbound(ctx context.Context, insecure net.Conn, p peer.ID) (sec.SecureConn, error) {
	return t.SecureTransport.SecureOutbound(ctx, Wrap(insecure), p)
}
