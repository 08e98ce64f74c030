package httpapi

import (
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"testing/synctest"

	"github.com/tobsvd/tobsvd/node/chain"
)

type fakeNode struct {
	refusal   error
	published []chain.Tx
	blocks    []*chain.Block
	grown     chan struct{}
}

func (n *fakeNode) Publish(_ context.Context, tx chain.Tx) error {
	if n.refusal == nil {
		n.published = append(n.published, tx)
	}
	return n.refusal
}

func (n *fakeNode) Log() ([]*chain.Block, <-chan struct{}) { return n.blocks, n.grown }

func (n *fakeNode) Status() Status { return Status{} }

func (n *fakeNode) decide(count int) {
	for range count {
		n.blocks = append(n.blocks, chain.NewBlock(chain.Ref{Height: len(n.blocks)}, len(n.blocks), 0, 0, nil))
	}
}

func caller(node Node) func(method, target, body string) *httptest.ResponseRecorder {
	routes := http.NewServeMux()
	Register(routes, node)
	return func(method, target, body string) *httptest.ResponseRecorder {
		answer := httptest.NewRecorder()
		routes.ServeHTTP(answer, httptest.NewRequest(method, target, strings.NewReader(body)))
		return answer
	}
}

func TestSubmitting(t *testing.T) {
	for name, test := range map[string]struct {
		body    string
		refusal error
		code    int
		says    string
	}{
		"a transaction": {"hello", nil, http.StatusAccepted, chain.NewTx([]byte("hello")).ID.String()},
		"the largest":   {strings.Repeat("x", chain.MaxTxBytes), nil, http.StatusAccepted, "id"},
		"too large":     {strings.Repeat("x", chain.MaxTxBytes+1), nil, http.StatusRequestEntityTooLarge, "at most 65536 bytes"},
		"empty":         {"", nil, http.StatusBadRequest, "empty"},
		"to a sleeper":  {"hello", errors.New("not awake"), http.StatusServiceUnavailable, "not awake"},
	} {
		node := &fakeNode{refusal: test.refusal}
		answer := caller(node)(http.MethodPost, "/v1/transactions", test.body)
		if answer.Code != test.code || !strings.Contains(answer.Body.String(), test.says) || (len(node.published) == 1) != (test.code == http.StatusAccepted) {
			t.Errorf("%s: got %d %s with %d published", name, answer.Code, answer.Body, len(node.published))
		}
	}
}

func TestRateLimits(t *testing.T) {
	for name, test := range map[string]struct {
		method, target, body string
		allowed              int
	}{
		"transactions": {http.MethodPost, "/v1/transactions", "x", txsPerSecond},
		"bytes":        {http.MethodPost, "/v1/transactions", strings.Repeat("x", chain.MaxTxBytes), txBytesPerSecond / chain.MaxTxBytes},
		"reads":        {http.MethodGet, "/v1/log", "", readsPerSecond},
	} {
		synctest.Test(t, func(t *testing.T) {
			call, allowed := caller(&fakeNode{}), 0
			for range 2 * test.allowed {
				if call(test.method, test.target, test.body).Code != http.StatusTooManyRequests {
					allowed++
				}
			}
			if allowed != test.allowed {
				t.Errorf("%s: %d were allowed at one instant, want %d", name, allowed, test.allowed)
			}
		})
	}
}

func TestTheLogComesInPages(t *testing.T) {
	node := &fakeNode{}
	node.decide(pageBlocks + 4)
	call := caller(node)
	for query, want := range map[string]struct{ first, count int }{"": {1, pageBlocks}, "?from=257": {257, 4}, "?from=9999": {0, 0}} {
		var page Page
		if err := json.NewDecoder(call(http.MethodGet, "/v1/log"+query, "").Body).Decode(&page); err != nil {
			t.Fatal(err)
		}
		if page.Height != len(node.blocks) || len(page.Blocks) != want.count || want.count > 0 && page.Blocks[0].Height != want.first {
			t.Errorf("%q: got %d blocks of %d, want %+v", query, len(page.Blocks), page.Height, want)
		}
	}
	for _, query := range []string{"?from=0", "?from=tip", "/stream?from="} {
		if answer := call(http.MethodGet, "/v1/log"+query, ""); answer.Code != http.StatusBadRequest {
			t.Errorf("%q: got %d", query, answer.Code)
		}
	}
}

func TestFollowersGetEachBlockOnceAndAreBounded(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		grown := make(chan struct{})
		node := &fakeNode{grown: grown}
		node.decide(3)
		call, answers := caller(node), make(chan string, maxFollowers)
		for range maxFollowers {
			go func() { answers <- call(http.MethodGet, "/v1/log/stream?from=2", "").Body.String() }()
		}
		synctest.Wait()
		if code := call(http.MethodGet, "/v1/log/stream", "").Code; code != http.StatusTooManyRequests {
			t.Errorf("one follower too many got %d", code)
		}
		node.decide(2)
		node.grown = nil
		close(grown)
		lines := json.NewDecoder(strings.NewReader(<-answers))
		for height := 2; height <= 5; height++ {
			var block Block
			if err := lines.Decode(&block); err != nil || block.Height != height {
				t.Fatalf("got height %d, %v, want %d", block.Height, err, height)
			}
		}
		if lines.More() {
			t.Error("the stream goes on past the log")
		}
	})
}
