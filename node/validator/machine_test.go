package validator_test

import (
	"errors"
	"slices"
	"testing"

	"github.com/tobsvd/tobsvd/node/chain"
	"github.com/tobsvd/tobsvd/node/keys"
	"github.com/tobsvd/tobsvd/node/peerset"
	"github.com/tobsvd/tobsvd/node/trace"
	"github.com/tobsvd/tobsvd/node/validator"
	"github.com/tobsvd/tobsvd/node/wire"
)

var (
	ring    = keys.Real(1, 4)
	genesis = chain.Ref{Hash: ring.Genesis()}
	ahead   = wire.Stamp{Tick: 1000, Phase: wire.Ahead}
)

// subject is validator 0, with the test in the place of its three peers.
type subject struct {
	*validator.Machine

	next int
}

func newSubject(config validator.Config) *subject {
	config.Signer, config.Keys = ring.Signer(0), ring
	return &subject{validator.New(config), config.FirstTick}
}

// runThrough gives the record and the frames of the last tick.
func (s *subject) runThrough(tick int) (record trace.Record, sends []wire.Send) {
	for ; s.next <= tick; s.next++ {
		record, sends = s.Tick(s.next)
	}
	return record, sends
}

func block(nonce uint32) *chain.Block { return chain.NewBlock(genesis, 0, 1, nonce, nil) }

func voteFrame(stamp wire.Stamp, sender, view int, log chain.Ref, blocks ...*chain.Block) *wire.Frame {
	author := wire.Author{Self: sender, Signer: ring.Signer(sender), Genesis: ring.Genesis()}
	return &wire.Frame{Stamp: stamp, Blocks: blocks, Votes: []*wire.Vote{author.Vote(view, 0, log)}}
}

// forwarded is the peers that are sent a vote of a sender.
func forwarded(sends []wire.Send, sender int) (to peerset.Set) {
	for _, send := range sends {
		if slices.ContainsFunc(send.Frame.Votes, func(v *wire.Vote) bool { return v.Sender == sender }) {
			to = to.Union(send.To)
		}
	}
	return to
}

func counts(record trace.Record, sender int) bool {
	return slices.ContainsFunc(record.Counted, func(c trace.Counted) bool { return c.Senders.Has(sender) })
}

func TestTwoVotesOfASenderAreForwardedBehindTheirBlocks(t *testing.T) {
	s := newSubject(validator.Config{})
	s.runThrough(1)
	for nonce, want := range []peerset.Set{peerset.Of(2, 3), peerset.Of(2, 3), {}} {
		b := block(uint32(nonce))
		sends := s.Receive(1, voteFrame(ahead, 1, 0, b.Ref(), b), 0)
		if got := forwarded(sends, 1); got != want || len(sends) > 0 && !slices.Equal(sends[0].Frame.Blocks, []*chain.Block{b}) {
			t.Errorf("vote %d went to %v in %+v", nonce, got, sends)
		}
	}
	sends := s.Receive(2, voteFrame(ahead, 2, 0, block(0).Ref()), 0)
	if forwarded(sends, 2) != peerset.Of(1, 3) || len(sends[0].Frame.Blocks) > 0 {
		t.Errorf("a block went twice over a link: %+v", sends)
	}
}

func TestAVoteCountsOnlyOnceItsBlocksHaveCome(t *testing.T) {
	s, b := newSubject(validator.Config{}), block(0)
	s.runThrough(1)
	if sends := s.Receive(1, voteFrame(ahead, 1, 0, b.Ref()), 0); len(sends) > 0 {
		t.Error("a bare vote was forwarded")
	}
	if record, _ := s.runThrough(2); counts(record, 1) || record.Waited != 1 {
		t.Errorf("a bare vote was counted: %+v", record)
	}
	if to := forwarded(s.Receive(3, &wire.Frame{Stamp: ahead, Blocks: []*chain.Block{b}}, 0), 1); to != peerset.Of(2, 3) {
		t.Errorf("it went to %v", to)
	}
}

func TestAnEarlyVoteWaitsForItsViewWithinAWindow(t *testing.T) {
	s := newSubject(validator.Config{})
	s.runThrough(2)
	s.Receive(1, voteFrame(ahead, 1, 1, genesis), 0)
	s.Receive(2, voteFrame(ahead, 2, 2, genesis), 0)
	record, _ := s.runThrough(3)
	if counts(record, 1) || !slices.Equal(record.Drops, []trace.Drop{{Peer: 2, Reason: trace.DropEarly, Count: 1}}) {
		t.Errorf("before the view: %+v", record)
	}
	if record, sends := s.runThrough(4); !counts(record, 1) || forwarded(sends, 1) != peerset.Of(2, 3) {
		t.Errorf("as the view begins: %+v", record)
	}
}

func TestAForgedVoteDoesNotKeepOutTheRealOne(t *testing.T) {
	s := newSubject(validator.Config{})
	s.runThrough(1)
	forged := voteFrame(ahead, 1, 0, genesis)
	forged.Votes[0].Signature[0]++
	if len(s.Receive(3, forged, 0)) > 0 || len(s.Receive(1, voteFrame(ahead, 1, 0, genesis), 0)) == 0 {
		t.Error("the forged vote was forwarded, or the real one was not")
	}
}

func TestASleeperHandlesItsQueueFirstAndHasNoOutputWithoutASnapshot(t *testing.T) {
	s := newSubject(validator.Config{})
	s.runThrough(1)
	s.Skip(2, trace.Asleep)
	for _, peer := range []int{1, 2} {
		if len(s.Receive(peer, voteFrame(wire.Stamp{Tick: 1}, peer, 0, genesis), 0)) > 0 {
			t.Error("a sleeper forwarded a vote")
		}
	}
	s.next++
	if record, _ := s.runThrough(3); !counts(record, 2) || !slices.Equal(record.Heard, []int32{0, 1, 1, 0}) {
		t.Errorf("on waking: %+v", record)
	}
	if record, _ := s.runThrough(5); record.Vote == nil || record.Outputs[0].Support != 3 {
		t.Errorf("with the second snapshot: %+v", record)
	}
	if record, _ := s.runThrough(6); record.Outputs != nil || record.Decision != nil {
		t.Errorf("without the first snapshot: %+v", record)
	}
}

func TestNoOutputIsNotGenesis(t *testing.T) {
	s := newSubject(validator.Config{})
	s.runThrough(0)
	s.Skip(1, trace.Asleep)
	s.next++
	for tick := 3; tick < 20; tick++ {
		if record, _ := s.runThrough(tick); record.Proposal != nil || record.Vote != nil || record.Decision != nil {
			t.Fatalf("it acted after a view without votes: %+v", record)
		}
	}
}

func TestAFrameIsHeardAtTheTickByWhichItIsDue(t *testing.T) {
	s := newSubject(validator.Config{})
	s.runThrough(4)
	s.Receive(1, &wire.Frame{Stamp: wire.Stamp{Tick: 4, Phase: wire.During}}, 0)
	s.Receive(2, &wire.Frame{Stamp: wire.Stamp{Tick: 4, Phase: wire.After}}, 0)
	s.Receive(3, &wire.Frame{Stamp: wire.Stamp{Tick: 6, Phase: wire.During}}, 0)
	for i, want := range [][]int32{{0, 1, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}} {
		if record, _ := s.runThrough(5 + i); !slices.Equal(record.Heard, want) {
			t.Errorf("tick %d heard %v", record.Tick, record.Heard)
		}
	}
}

func TestTheAdversarysLateFramesAreHeldUntilTheTickOrCounted(t *testing.T) {
	s := newSubject(validator.Config{})
	s.runThrough(1)
	if len(s.Receive(1, voteFrame(wire.Stamp{Tick: 2, Phase: wire.Eve}, 1, 0, genesis), 0)) > 0 || len(s.Midtick()) > 0 {
		t.Error("a frame for the eve of a tick was forwarded before it")
	}
	if record, sends := s.runThrough(2); !counts(record, 1) || record.LateMoves > 0 || sends[0].Frame.Stamp != (wire.Stamp{Tick: 2}) {
		t.Errorf("at the tick: %+v", record)
	}
	s.Receive(2, voteFrame(wire.Stamp{Tick: 2, Phase: wire.Eve}, 2, 0, genesis), 0)
	if record, _ := s.runThrough(3); record.LateMoves != 1 {
		t.Errorf("after the tick: %+v", record)
	}
}

func TestADigestGoesToEachPeerThatHasNotAcknowledged(t *testing.T) {
	s := newSubject(validator.Config{Digest: true})
	s.runThrough(1)
	if len(s.Receive(1, voteFrame(ahead, 1, 0, genesis), 0)) > 0 {
		t.Error("a vote was forwarded on receipt")
	}
	s.Receive(1, &wire.Frame{Stamp: ahead, Acks: []wire.Ack{{Log: genesis, Senders: peerset.Of(1)}}}, 0)
	s.Receive(2, &wire.Frame{Stamp: ahead, Acks: []wire.Ack{{Log: genesis, Senders: peerset.Of(0, 2, 3)}}}, 0)
	if _, sends := s.runThrough(2); forwarded(sends, 1) != peerset.Of(2, 3) {
		t.Errorf("the vote went to %v", forwarded(sends, 1))
	}
}

func TestAnOrphanSentAheadDoesNotHideAForwardedVote(t *testing.T) {
	s, losing := newSubject(validator.Config{Digest: true}), block(0)
	child := chain.NewBlock(losing.Ref(), 0, 2, 0, nil)
	s.runThrough(0)
	s.Receive(2, &wire.Frame{Stamp: ahead, Blocks: []*chain.Block{child}}, 0)
	proposer := wire.Author{Self: 1, Signer: ring.Signer(1), Genesis: ring.Genesis()}
	s.Receive(1, &wire.Frame{Blocks: []*chain.Block{losing}, Proposal: proposer.Proposal(0, losing.Ref(), 0, keys.Proof{})}, 0)
	s.runThrough(2)
	s.Receive(1, voteFrame(wire.Stamp{Tick: 2}, 2, 0, child.Ref(), child), 0)
	if record, _ := s.runThrough(3); !counts(record, 2) {
		t.Errorf("%+v", record)
	}
}

func TestAPublishedTransactionIsSentToAllAndAPeersIsProposed(t *testing.T) {
	s, mine, theirs := newSubject(validator.Config{}), chain.NewTx([]byte("mine")), chain.NewTx([]byte("theirs"))
	if sends, err := s.Publish(mine, 0); err != nil || sends[0].To != peerset.Of(1, 2, 3) {
		t.Fatalf("%+v, %v", sends, err)
	}
	s.Receive(1, &wire.Frame{Stamp: ahead, Txs: []chain.Tx{theirs, {ID: 5, Data: []byte("squatter")}}}, 0)
	if record, _ := s.runThrough(0); !slices.Equal(record.Blocks[0].Txs, []trace.ID{mine.ID, theirs.ID}) {
		t.Errorf("it proposed %v", record.Blocks[0].Txs)
	}
	s.Skip(1, trace.Asleep)
	if _, err := s.Publish(mine, 0); !errors.Is(err, validator.ErrNotAwake) {
		t.Errorf("a sleeper answered %v", err)
	}
}

func TestAFullQueueDropsOnlyItsOwnPeersFramesAndSaysSo(t *testing.T) {
	s := newSubject(validator.Config{ShareBytes: 10_000})
	s.Skip(0, trace.Asleep)
	for range 100 {
		s.Receive(1, &wire.Frame{}, 0)
	}
	s.Receive(2, &wire.Frame{}, 0)
	record, _ := s.Tick(1)
	if drop := record.Drops[0]; drop.Peer != 1 || drop.Reason != trace.DropOverflow || drop.Count+int(record.Heard[1]) != 100 || record.Heard[2] != 1 {
		t.Errorf("%+v", record)
	}
}

func TestARestartedValidatorSignsNothingUntilMostAnswersCheckOut(t *testing.T) {
	s := newSubject(validator.Config{Restarted: true, FirstTick: 40})
	answer := func(peer int, base chain.Ref) {
		s.Receive(peer, &wire.Frame{Stamp: ahead, Recovery: &wire.Recovery{Kind: wire.Base, Log: base}}, 0)
	}
	stillRecovering := func(through int) {
		t.Helper()
		for s.next <= through {
			record, sends := s.runThrough(s.next)
			if record.State != trace.Recovering || slices.ContainsFunc(sends, func(send wire.Send) bool { return send.Frame.Recovery == nil }) {
				t.Fatalf("%+v, with %+v", record, sends)
			}
		}
	}
	stillRecovering(45)
	answer(1, genesis)
	answer(2, block(0).Ref())
	answer(3, block(0).Ref())
	s.Receive(1, &wire.Frame{Stamp: ahead, Blocks: []*chain.Block{block(1)}}, 0)
	stillRecovering(50)
	s.Receive(2, &wire.Frame{Stamp: ahead, Blocks: []*chain.Block{block(0)}}, 0)
	if record, _ := s.runThrough(51); record.State != trace.Awake || s.Height() != 0 {
		t.Errorf("it is %s, and has decided %d blocks on its peers' word", record.State, s.Height())
	}
}

func TestAnAnswerToAnEarlierProcessDoesNotEndARecovery(t *testing.T) {
	s := newSubject(validator.Config{Restarted: true, FirstTick: 40})
	s.Receive(1, &wire.Frame{Stamp: wire.Stamp{Tick: 39}, Recovery: &wire.Recovery{Kind: wire.Base, Log: genesis}}, 0)
	if _, sends := s.runThrough(40); len(sends) == 0 || sends[0].Frame.Recovery.Kind != wire.Restarted {
		t.Errorf("it did not ask its peers: %+v", sends)
	}
	if record, _ := s.runThrough(43); record.State != trace.Recovering {
		t.Errorf("it is %s", record.State)
	}
}
