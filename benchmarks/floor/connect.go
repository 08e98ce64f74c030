package main

import (
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"time"

	"github.com/libp2p/go-libp2p/core/crypto"
	"github.com/libp2p/go-libp2p/core/peer"
	"github.com/libp2p/go-libp2p/core/sec"
	"github.com/libp2p/go-libp2p/p2p/muxer/yamux"
	"github.com/libp2p/go-libp2p/p2p/net/upgrader"
	"github.com/libp2p/go-libp2p/p2p/security/noise"
	"github.com/libp2p/go-libp2p/p2p/transport/tcp"
	"github.com/multiformats/go-multiaddr"

	"github.com/tobsvd/tobsvd/node/mesh/rawio"
)

const redial = 100 * time.Millisecond

// connect gives a stream to each peer, on the validators' transport but without their queues, limits and framing.
func connect(ctx context.Context, o orders) (streams []io.ReadWriter, err error) {
	transport, err := newTransport(identity(o.Self), o.Stock)
	if err != nil {
		return nil, err
	}
	address := func(member int) multiaddr.Multiaddr {
		return multiaddr.StringCast(fmt.Sprintf("/ip4/%s/tcp/%d", o.Peers[member].Addr(), o.Peers[member].Port()))
	}
	listener, err := transport.Listen(address(o.Self))
	if err != nil {
		return nil, err
	}
	for range o.Self {
		conn, err := listener.Accept()
		if err != nil {
			return nil, err
		}
		stream, err := conn.AcceptStream()
		if err != nil {
			return nil, err
		}
		streams = append(streams, stream)
	}
	for member := o.Self + 1; member < len(o.Peers); member++ {
		id, err := peer.IDFromPrivateKey(identity(member))
		if err != nil {
			return nil, err
		}
		conn, err := transport.Dial(ctx, address(member), id)
		for ; err != nil && time.Now().Before(o.Genesis); conn, err = transport.Dial(ctx, address(member), id) {
			time.Sleep(redial)
		}
		if err != nil {
			return nil, err
		}
		stream, err := conn.OpenStream(ctx)
		if err != nil {
			return nil, err
		}
		streams = append(streams, stream)
	}
	return streams, nil
}

func newTransport(key crypto.PrivKey, stock bool) (*tcp.TcpTransport, error) {
	multiplexer := *yamux.DefaultTransport
	// As in the validators' mesh.
	multiplexer.MeasureRTTInterval = 24 * time.Hour
	muxers := []upgrader.StreamMuxer{{ID: yamux.ID, Muxer: &multiplexer}}
	var security sec.SecureTransport
	security, err := noise.New(noise.ID, key, muxers)
	if err != nil {
		return nil, err
	}
	if !stock {
		security = rawio.Under(security)
	}
	upgrade, err := upgrader.New([]sec.SecureTransport{security}, muxers, nil, nil, nil)
	if err != nil {
		return nil, err
	}
	return tcp.NewTCPTransport(upgrade, nil, nil, tcp.DisableReuseport())
}

// identity is no secret, since a member protects nothing.
func identity(member int) crypto.PrivKey {
	// The generator never fails.
	key, _, _ := crypto.GenerateEd25519Key(rand.NewChaCha8([32]byte{byte(member), byte(member >> 8)}))
	return key
}
