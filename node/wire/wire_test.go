package wire_test

import (
	"bytes"
	"errors"
	"reflect"
	"testing"

	"github.com/tobsvd/tobsvd/node/chain"
	"github.com/tobsvd/tobsvd/node/keys"
	"github.com/tobsvd/tobsvd/node/peerset"
	"github.com/tobsvd/tobsvd/node/wire"
)

var ring = keys.Real(1, 3)

func author(ring keys.Ring, self int) *wire.Author {
	return &wire.Author{Self: self, Signer: ring.Signer(self), Genesis: ring.Genesis()}
}

func frames() []*wire.Frame {
	txs := []chain.Tx{chain.NewTx([]byte("paid")), {ID: 7, Data: []byte{1}}}
	block := chain.NewBlock(chain.Ref{Hash: ring.Genesis()}, 3, 2, 0, txs)
	ticket, proof := ring.Signer(2).Draw(3)
	return []*wire.Frame{
		{Stamp: wire.Stamp{Tick: -1, Phase: wire.After}},
		{Recovery: &wire.Recovery{Kind: wire.Fetch, Log: block.Ref()}},
		{
			Stamp: wire.Stamp{Tick: 12, Phase: wire.Eve}, Txs: txs,
			Blocks:   []*chain.Block{block, chain.NewBlock(block.Ref(), 4, 0, 9, nil)},
			Proposal: author(ring, 2).Proposal(3, block.Ref(), ticket, proof),
			Votes:    []*wire.Vote{author(ring, 0).Vote(3, 0, block.Ref()), author(ring, 1).Vote(3, 1, block.Ref())},
			Acks:     []wire.Ack{{View: 3, Log: block.Ref(), Senders: peerset.Of(0, 700)}, {}},
		},
	}
}

func TestAFrameSurvivesItsEncodingAndNoPartOfItDecodes(t *testing.T) {
	for _, frame := range frames() {
		data := frame.Append(nil)
		decoded, err := wire.Decode(data)
		if err != nil || len(data) != frame.Size() || decoded.Stamp != frame.Stamp || !bytes.Equal(decoded.Append(nil), data) {
			t.Fatalf("%+v came back as %+v: %v", frame, decoded, err)
		}
		for i, block := range frame.Blocks {
			if decoded.Blocks[i].Ref() != block.Ref() {
				t.Errorf("block %d has another hash", i)
			}
		}
		for length := range data {
			if _, err := wire.Decode(data[:length]); err == nil {
				t.Fatalf("%d of %d bytes decode", length, len(data))
			}
		}
		if _, err := wire.Decode(append(data, 0)); err == nil {
			t.Error("a frame with a byte too many decodes")
		}
	}
}

func TestATransactionSurvivesAndDoesNotHoldOnToItsFrame(t *testing.T) {
	tx := chain.NewTx(bytes.Repeat([]byte{7}, chain.MaxTxBytes))
	data := (&wire.Frame{Txs: []chain.Tx{tx}}).Append(nil)
	frame, err := wire.Decode(data)
	clear(data)
	if err != nil || !bytes.Equal(frame.Txs[0].Data, tx.Data) {
		t.Errorf("the transaction changed: %v", err)
	}
}

func TestADecoderSharesABlockOnlyIfEveryByteIsTheSame(t *testing.T) {
	block := chain.NewBlock(chain.Ref{}, 0, 1, 0, []chain.Tx{{ID: 1, Data: []byte("one")}, {ID: 2, Data: []byte("two")}})
	data := (&wire.Frame{Blocks: []*chain.Block{block}, Votes: []*wire.Vote{{Log: block.Ref()}}}).Append(nil)
	var used wire.Decoder
	first, _ := used.Decode(data)
	if again, err := used.Decode(bytes.Clone(data)); err != nil || again.Blocks[0] != first.Blocks[0] {
		t.Errorf("the block was read twice: %v", err)
	}
	for i := range data {
		changed := bytes.Clone(data)
		changed[i] ^= 1
		wantAsIfNew(t, used, changed)
		wantAsIfNew(t, used, data[:i])
	}
}

func wantAsIfNew(t *testing.T, used wire.Decoder, data []byte) {
	t.Helper()
	want, wantErr := wire.Decode(data)
	if got, err := used.Decode(data); !errors.Is(err, wantErr) || !reflect.DeepEqual(got, want) {
		t.Errorf("a used decoder reads %x as %+v, %v, and a new one as %+v, %v", data, got, err, want, wantErr)
	}
}

func TestASignatureCoversEveryFieldAndTheRun(t *testing.T) {
	log := chain.Ref{Hash: chain.Hash{1}, Height: 1}
	vote := author(ring, 1).Vote(3, 0, log)
	if !vote.Authentic(ring) || author(ring, 1).Vote(3, 0, log).Authentic(keys.Real(1, 4)) {
		t.Fatal("a vote does not hold for its run alone")
	}
	for i, change := range []func(*wire.Vote){
		func(v *wire.Vote) { v.View++ }, func(v *wire.Vote) { v.Round++ }, func(v *wire.Vote) { v.Sender++ },
		func(v *wire.Vote) { v.Sender = 900 }, func(v *wire.Vote) { v.Log.Height++ }, func(v *wire.Vote) { v.Log.Hash[31]++ },
	} {
		changed := *vote
		if change(&changed); changed.Authentic(ring) {
			t.Errorf("change %d of a vote went unseen", i)
		}
	}

	ticket, proof := ring.Signer(1).Draw(3)
	proposal := author(ring, 1).Proposal(3, log, ticket, proof)
	if !proposal.Authentic(ring) || !proposal.Drawn(ring) || author(ring, 1).Proposal(3, log, ticket+1, proof).Drawn(ring) {
		t.Fatal("a proposal does not hold for its ticket alone")
	}
	for i, change := range []func(*wire.Proposal){
		func(p *wire.Proposal) { p.View++ }, func(p *wire.Proposal) { p.Sender++ }, func(p *wire.Proposal) { p.Log.Height++ },
		func(p *wire.Proposal) { p.Ticket++ }, func(p *wire.Proposal) { p.Proof[79]++ },
	} {
		changed := *proposal
		if change(&changed); changed.Authentic(ring) {
			t.Errorf("change %d of a proposal went unseen", i)
		}
	}
}

func FuzzDecode(f *testing.F) {
	var used wire.Decoder
	for _, frame := range frames() {
		f.Add(frame.Append(nil))
		_, _ = used.Decode(frame.Append(nil))
	}
	f.Add([]byte{0, 0, 0, 0, 0, 1, 0xff, 0xff, 0xff, 0xff})
	f.Fuzz(func(t *testing.T, data []byte) {
		frame, err := wire.Decode(data)
		if err == nil && !bytes.Equal(frame.Append(nil), data) {
			t.Errorf("%x decodes, and is not the encoding of %+v", data, frame)
		}
		wantAsIfNew(t, used, data)
	})
}
