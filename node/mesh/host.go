package mesh

import (
	"crypto/ed25519"
	"errors"
	"fmt"
	"net"
	"net/netip"

	"github.com/libp2p/go-libp2p/core/crypto"
	"github.com/libp2p/go-libp2p/core/host"
	"github.com/libp2p/go-libp2p/core/network"
	"github.com/libp2p/go-libp2p/core/protocol"
	blankhost "github.com/libp2p/go-libp2p/p2p/host/blank"
	"github.com/libp2p/go-libp2p/p2p/host/eventbus"
	"github.com/libp2p/go-libp2p/p2p/host/peerstore/pstoremem"
	rcmgr "github.com/libp2p/go-libp2p/p2p/host/resource-manager"
	"github.com/libp2p/go-libp2p/p2p/net/swarm"
	"github.com/libp2p/go-libp2p/x/rate"
	"github.com/multiformats/go-multiaddr"
	manet "github.com/multiformats/go-multiaddr/net"

	"github.com/tobsvd/tobsvd/node/mesh/transport"
)

const (
	protocolID protocol.ID = "/tobsvd/1"

	// connectionsPerPeer leaves room for a restarted peer while its old connections are dying.
	connectionsPerPeer = 4
	spareConnections   = 64
)

// newHost builds a host of TCP, Noise and yamux. It has no connection manager, which would trim the mesh, and none
// of the default services, which would dial and open streams of their own.
func newHost(config Config, gate *gate) (host.Host, error) {
	if len(config.Identity) != ed25519.SeedSize {
		return nil, fmt.Errorf("identity has %d bytes: give %d", len(config.Identity), ed25519.SeedSize)
	}
	key, err := crypto.UnmarshalEd25519PrivateKey(ed25519.NewKeyFromSeed(config.Identity))
	if err != nil {
		return nil, fmt.Errorf("reading identity: %w", err)
	}
	self := gate.members[config.Self]
	if !self.MatchesPrivateKey(key) {
		return nil, fmt.Errorf("identity is not that of member %d: use the config that was made for it", config.Self)
	}
	peers, err := pstoremem.NewPeerstore()
	if err != nil {
		return nil, err
	}
	if err := errors.Join(peers.AddPrivKey(self, key), peers.AddPubKey(self, key.GetPublic())); err != nil {
		return nil, err
	}
	resources, err := newLimits(len(config.Members))
	if err != nil {
		return nil, err
	}
	tcp, err := transport.New(key, transport.Options{Resources: resources, Gate: gate})
	if err != nil {
		return nil, err
	}
	events := eventbus.NewBus()
	connections, err := swarm.NewSwarm(self, peers, events,
		swarm.WithConnectionGater(gate), swarm.WithResourceManager(resources), swarm.WithDialRanker(swarm.NoDelayDialRanker),
		swarm.WithDialTimeout(transport.HandshakeTimeout), swarm.WithDialTimeoutLocal(transport.HandshakeTimeout))
	if err != nil {
		return nil, err
	}
	if err := connections.AddTransport(tcp); err != nil {
		return nil, err
	}
	return owningHost{blankhost.NewBlankHost(connections, blankhost.WithEventBus(events))}, nil
}

// owningHost also closes what a blank host only borrows.
type owningHost struct{ *blankhost.BlankHost }

func (h owningHost) Close() error {
	return errors.Join(h.BlankHost.Close(), h.Network().ResourceManager().Close(), h.Peerstore().Close())
}

// newLimits sizes libp2p's limits to the mesh. Its defaults allow an address 8 connections and one new one in 5 s,
// and 64 inbound connections in all. They spare loopback, so only a cluster would show the harm.
func newLimits(members int) (network.ResourceManager, error) {
	connections := connectionsPerPeer*members + spareConnections
	all := rcmgr.LimitVal(connections)
	whole := rcmgr.ResourceLimits{Conns: all, ConnsInbound: all, ConnsOutbound: all, FD: all}
	limits := rcmgr.PartialLimitConfig{
		System: whole, Transient: whole,
		PeerDefault: rcmgr.ResourceLimits{Conns: connectionsPerPeer, Streams: connectionsPerPeer},
	}
	return rcmgr.NewResourceManager(rcmgr.NewFixedLimiter(limits.Build(rcmgr.InfiniteLimits)),
		rcmgr.WithLimitPerSubnet(
			[]rcmgr.ConnLimitPerSubnet{{PrefixLength: 32, ConnCount: connections}},
			[]rcmgr.ConnLimitPerSubnet{{PrefixLength: 128, ConnCount: connections}}),
		rcmgr.WithConnRateLimiters(&rate.Limiter{}),
		rcmgr.WithMetricsDisabled())
}

func multiaddrOf(address netip.AddrPort) multiaddr.Multiaddr {
	// Every valid IP address has a multiaddr.
	converted, _ := manet.FromNetAddr(net.TCPAddrFromAddrPort(address))
	return converted
}
