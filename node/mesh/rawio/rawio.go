// Package rawio reads and writes libp2p's sockets without telling Go's scheduler.
//
// Those calls never block. Yet each wakes the runtime's monitor thread, which then polls every 20 µs and moves the
// process to another thread if a call outlasts that. With many validators to a core, that is a quarter of their CPU.
package rawio

import (
	"context"
	"net"

	"github.com/libp2p/go-libp2p/core/peer"
	"github.com/libp2p/go-libp2p/core/sec"
)

// Under is a security transport that does so on Linux, and elsewhere is the one given.
func Under(security sec.SecureTransport) sec.SecureTransport { return transport{security} }

type transport struct{ sec.SecureTransport }

func (t transport) SecureInbound(ctx context.Context, insecure net.Conn, p peer.ID) (sec.SecureConn, error) {
	return t.SecureTransport.SecureInbound(ctx, wrap(insecure), p)
}

func (t transport) SecureOutbound(ctx context.Context, insecure net.Conn, p peer.ID) (sec.SecureConn, error) {
	return t.SecureTransport.SecureOutbound(ctx, wrap(insecure), p)
}
