package validator

import (
	"github.com/tobsvd/tobsvd/node/chain"
	"github.com/tobsvd/tobsvd/node/peerset"
	"github.com/tobsvd/tobsvd/node/wire"
)

// Handover ends the validator, and gives what it knew as frames from itself: its decided log as a wire.Base, then
// the votes and proposals of the open views.
func (m *Machine) Handover() []*wire.Frame {
	m.open()
	m.relay.Muted = true
	m.inbox.Retry()
	m.held.take(func(wire.Stamp) bool { return true }, m.handle)

	m.open()
	self, tip := m.config.Self, m.store.Base()
	base := wire.Frame{Recovery: &wire.Recovery{Kind: wire.Base, Log: tip.Ref}}
	if tip.Block != nil {
		base.Blocks = []*chain.Block{tip.Block}
	}
	m.out.Send(peerset.Of(self), base)
	m.store.Forget(self)
	m.relay.Resend(self)
	if view := m.views.Open(m.views.Current()); view != nil {
		for proposer := range view.Proposals.Proposers.All() {
			proposal := view.Proposals.Of(proposer)
			if log := m.store.Find(proposal.Log); log != nil {
				m.out.Push(peerset.Of(self), log, wire.Frame{Proposal: proposal})
			}
		}
	}
	frames := make([]*wire.Frame, len(m.out.Sends))
	for i, send := range m.out.Sends {
		frames[i] = send.Frame
	}
	return frames
}
