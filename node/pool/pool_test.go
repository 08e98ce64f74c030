package pool_test

import (
	"errors"
	"slices"
	"testing"

	"github.com/tobsvd/tobsvd/node/chain"
	"github.com/tobsvd/tobsvd/node/pool"
)

func txs(size int, ids ...chain.TxID) (list []chain.Tx) {
	for _, id := range ids {
		list = append(list, chain.Tx{ID: id, Data: make([]byte, size)})
	}
	return list
}

func ids(list []chain.Tx) (all []chain.TxID) {
	for _, tx := range list {
		all = append(all, tx.ID)
	}
	return all
}

func filled(t *testing.T, share int, list []chain.Tx) *pool.Pool {
	t.Helper()
	p := pool.New(2, share)
	for _, tx := range list {
		if err := p.Add(tx, 0); err != nil {
			t.Fatal(err)
		}
	}
	return p
}

func TestABlockTakesWhatItsLogLacks(t *testing.T) {
	p, store := filled(t, 1<<20, txs(1, 3, 1, 2, 3)), chain.NewStore(chain.Hash{}, 1, 1<<20, &chain.MemoryArchive{})
	block := chain.NewBlock(store.Genesis().Ref, 0, 0, 0, txs(1, 1))
	if _, err := store.Add(block, 0); err != nil {
		t.Fatal(err)
	}
	onBlock, _ := p.Select(store.Find(block.Ref()))
	onRival, _ := p.Select(store.Genesis())
	if !slices.Equal(ids(onBlock), []chain.TxID{3, 2}) || !slices.Equal(ids(onRival), []chain.TxID{3, 1, 2}) {
		t.Errorf("it took %v on the block and %v beside it", ids(onBlock), ids(onRival))
	}
}

func TestATransactionIsDeliveredOnce(t *testing.T) {
	p := filled(t, 1<<20, txs(1, 1, 2, 3, 4))
	delivered := p.Deliver(chain.NewBlock(chain.Ref{}, 0, 0, 0, txs(1, 3, 3, 0, 9)), nil)
	delivered = p.Deliver(chain.NewBlock(chain.Ref{}, 0, 0, 0, txs(1, 2, 1, 3, 0, 9)), delivered)
	if err := p.Add(txs(1, 3)[0], 1); err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(delivered, []chain.TxID{3, 0, 9, 2, 1}) || !slices.Equal(ids(p.Waiting()), []chain.TxID{4}) {
		t.Errorf("it delivered %v, and keeps %v", delivered, ids(p.Waiting()))
	}
}

func TestAFullBlockSaysSoAndIsValid(t *testing.T) {
	var all []chain.TxID
	for id := range chain.TxID(130) {
		all = append(all, id+1)
	}
	genesis := &chain.Log{}
	selected, full := filled(t, 1<<30, txs(chain.MaxTxBytes, all...)).Select(genesis)
	if !full || len(selected) != 127 || !chain.NewBlock(genesis.Ref, 0, 0, 0, selected).Valid() {
		t.Errorf("it took %d, and full is %v", len(selected), full)
	}
}

func TestOneOriginCannotTakeAnothersRoom(t *testing.T) {
	p, next := filled(t, 3000, txs(1000, 1, 2)), txs(1000, 3, 4)
	if err := p.Add(next[0], 0); !errors.Is(err, pool.ErrFull) || p.Add(next[0], 1) != nil {
		t.Fatalf("the full origin got %v, or the other was refused", err)
	}
	p.Deliver(chain.NewBlock(chain.Ref{}, 0, 0, 0, txs(1000, 1)), nil)
	if err := p.Add(next[1], 0); err != nil {
		t.Errorf("delivery made no room: %v", err)
	}
}
