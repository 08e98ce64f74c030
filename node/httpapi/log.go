package httpapi

import (
	"encoding/hex"
	"encoding/json"
	"net/http"
	"time"

	"github.com/tobsvd/tobsvd/node/chain"
	"github.com/tobsvd/tobsvd/node/serve"
	"github.com/tobsvd/tobsvd/node/trace"
)

// A page ends with the block that reaches either limit.
const (
	pageBlocks = 256
	pageBytes  = 4 << 20
)

// Block is a decided block.
type Block struct {
	Height int `json:"height"`
	// ID is the block's name in traces: the start of Hash.
	ID       trace.ID   `json:"id"`
	Hash     string     `json:"hash"`
	Parent   string     `json:"parent"`
	View     int        `json:"view"`
	Proposer int        `json:"proposer"`
	Txs      []chain.Tx `json:"txs"`
}

// Page is the answer to GET /v1/log.
type Page struct {
	// Height is the length of the whole log.
	Height int     `json:"height"`
	Blocks []Block `json:"blocks"`
}

func describe(block *chain.Block) Block {
	ref := block.Ref()
	return Block{
		Height: ref.Height, ID: ref.ID(), Hash: hex.EncodeToString(ref.Hash[:]), Parent: hex.EncodeToString(block.Parent.Hash[:]),
		View: block.View, Proposer: block.Proposer, Txs: append([]chain.Tx{}, block.Txs...),
	}
}

// after drops the blocks below a height.
func after(blocks []*chain.Block, from int64) []*chain.Block {
	return blocks[min(from-1, int64(len(blocks))):]
}

func (a *api) readLog(w http.ResponseWriter, r *http.Request) {
	from, ok := serve.Number(w, r, "from", 1)
	if !ok {
		return
	}
	blocks, _ := a.node.Log()
	page, size := Page{Height: len(blocks), Blocks: []Block{}}, 0
	for _, block := range after(blocks, from) {
		page.Blocks = append(page.Blocks, describe(block))
		if size += block.Size(); size >= pageBytes || len(page.Blocks) == pageBlocks {
			break
		}
	}
	serve.JSON(w, http.StatusOK, page)
}

func (a *api) followLog(w http.ResponseWriter, r *http.Request) {
	from, ok := serve.Number(w, r, "from", 1)
	if !ok {
		return
	}
	if !a.followers.TryAcquire(1) {
		tooMany(w, "too many clients follow this log: close a stream, or ask another validator")
		return
	}
	defer a.followers.Release(1)
	w.Header().Set("Content-Type", "application/jsonl")
	stream, lines := http.NewResponseController(w), json.NewEncoder(w)
	for {
		blocks, grown := a.node.Log()
		for _, block := range after(blocks, from) {
			_ = stream.SetWriteDeadline(time.Now().Add(serve.WriteTimeout))
			if lines.Encode(describe(block)) != nil {
				return
			}
			from++
		}
		if stream.Flush() != nil || grown == nil {
			return
		}
		select {
		case <-grown:
			_ = stream.SetWriteDeadline(time.Now().Add(serve.WriteTimeout))
		case <-r.Context().Done():
			return
		}
	}
}
