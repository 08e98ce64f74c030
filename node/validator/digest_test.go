package validator_test

import (
	"cmp"
	"slices"
	"testing"

	"github.com/tobsvd/tobsvd/node/chain"
	"github.com/tobsvd/tobsvd/node/peerset"
	"github.com/tobsvd/tobsvd/node/trace"
	"github.com/tobsvd/tobsvd/node/validator"
	"github.com/tobsvd/tobsvd/node/wire"
)

func TestAForgedVoteSpoilsNoOtherOfItsBatch(t *testing.T) {
	s := newSubject(validator.Config{Digest: true})
	s.runThrough(1)
	forged := voteFrame(ahead, 2, 0, genesis)
	forged.Votes[0].Signature[40] ^= 1
	s.Receive(1, voteFrame(ahead, 1, 0, genesis), 0)
	s.Receive(2, forged, 0)
	s.Receive(3, voteFrame(ahead, 3, 0, genesis), 0)
	record, _ := s.runThrough(2)
	if !counts(record, 1) || counts(record, 2) || !counts(record, 3) ||
		!slices.Equal(record.Drops, []trace.Drop{{Peer: 2, Reason: trace.DropInvalid, Count: 1}}) {
		t.Errorf("the record is %+v", record)
	}
}

func TestAMachineIsIdleOnlyWithNothingToAcknowledge(t *testing.T) {
	s := newSubject(validator.Config{Digest: true})
	s.runThrough(1)
	for sender := range 3 {
		// The first round is for the validator's own vote.
		if sender > 0 {
			s.Receive(sender, voteFrame(ahead, sender, 0, genesis), 0)
		}
		if s.Idle() || len(s.Midtick()) != 1 || !s.Idle() || len(s.Midtick()) != 0 {
			t.Errorf("the vote of %d was not owed and acknowledged once", sender)
		}
	}
}

func TestAMachineMayAcknowledgeEarlyOnceAllHaveVotedAlike(t *testing.T) {
	for _, dissent := range []bool{false, true} {
		s := newSubject(validator.Config{Digest: true})
		_, sends := s.runThrough(1)
		own := sends[len(sends)-1].Frame.Votes[0].Log
		for sender := 1; sender < ring.Validators(); sender++ {
			log := own
			if dissent && sender == 1 {
				log = genesis
			}
			if s.Unanimous() {
				t.Errorf("it did not wait for the vote of %d", sender)
			}
			s.Receive(sender, voteFrame(ahead, sender, 0, log), 0)
		}
		if s.Unanimous() == dissent || len(s.Midtick()) != 1 || s.Unanimous() {
			t.Errorf("with dissent %v, the votes were not acknowledged once and at their time", dissent)
		}
	}
}

func TestAnAcknowledgementRightBehindTheFirstVoteForALogSparesItsSender(t *testing.T) {
	s := newSubject(validator.Config{Digest: true})
	s.runThrough(1)
	s.Receive(1, voteFrame(ahead, 1, 0, genesis), 0)
	s.Receive(1, &wire.Frame{Stamp: ahead, Acks: []wire.Ack{{Log: genesis, Senders: peerset.Of(1)}}}, 0)
	if _, sends := s.runThrough(2); forwarded(sends, 1) != peerset.Of(2, 3) {
		t.Errorf("the vote was passed on to %v", forwarded(sends, 1))
	}
}

func TestAVoteBringsALargeBlockOnlyToThoseWithoutAReceipt(t *testing.T) {
	// The proposer must beat the subject, whose own proposal would otherwise lead.
	own, _ := ring.Signer(0).Draw(0)
	peers := []int{1, 2, 3}
	slices.SortFunc(peers, func(a, b int) int {
		first, _ := ring.Signer(a).Draw(0)
		second, _ := ring.Signer(b).Draw(0)
		return cmp.Compare(second, first)
	})
	leader, holder, lacker := peers[0], peers[1], peers[2]
	ticket, proof := ring.Signer(leader).Draw(0)
	if ticket < own {
		t.Fatal("the subject leads view 0: choose another seed")
	}
	large := chain.NewBlock(genesis, 0, leader, 0, []chain.Tx{chain.NewTx(make([]byte, chain.MaxTxBytes))})
	author := wire.Author{Self: leader, Signer: ring.Signer(leader), Genesis: ring.Genesis()}
	receipt := []wire.Ack{{Log: large.Ref()}}

	s := newSubject(validator.Config{Digest: true})
	s.runThrough(0)
	s.Receive(holder, &wire.Frame{Stamp: ahead, Acks: receipt}, 0)
	sends := s.Receive(leader, &wire.Frame{Stamp: ahead, Blocks: []*chain.Block{large}, Proposal: author.Proposal(0, large.Ref(), ticket, proof)}, 0)
	if len(sends) != 1 || sends[0].To != peerset.Of(peers...) || !slices.Equal(sends[0].Frame.Acks, receipt) {
		t.Errorf("in place of a receipt for all, it sent %+v", sends)
	}
	_, sends = s.runThrough(1)
	var withBlock peerset.Set
	for _, send := range sends {
		if len(send.Frame.Blocks) > 0 {
			withBlock = withBlock.Union(send.To)
		}
	}
	if forwarded(sends, 0) != peerset.Of(peers...) || withBlock != peerset.Of(lacker) {
		t.Errorf("the vote went to %v, and its block to %v", forwarded(sends, 0), withBlock)
	}
}
