package sidecar

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"time"
)

const (
	requestTimeout = 10 * time.Second
	// maxAnswerBytes is above one page of a trace and its longest line.
	maxAnswerBytes = 64 << 20
)

// Client talks to one sidecar.
type Client struct {
	// URL is what precedes /v1, such as http://10.0.0.7:8081 or the path of a pod proxy.
	URL   string
	Token string
	HTTP  *http.Client
}

// PutPeers tells the validator where its peers listen.
func (c Client) PutPeers(ctx context.Context, peers Peers) error {
	return put(ctx, c, "/v1/peers", peers)
}

// PutOrders starts or revises the run. The error is a *Refusal if the sidecar will not obey.
func (c Client) PutOrders(ctx context.Context, orders Orders) error {
	return put(ctx, c, "/v1/orders", orders)
}

// Status says how far the validator has come.
func (c Client) Status(ctx context.Context) (Status, error) { return get[Status](ctx, c, "/v1/status") }

// Traces lists the trace files.
func (c Client) Traces(ctx context.Context) ([]TraceFile, error) {
	return get[[]TraceFile](ctx, c, "/v1/traces")
}

// Trace is a page of whole lines from an offset on. It is empty when there are no more.
func (c Client) Trace(ctx context.Context, name string, offset int64) ([]byte, error) {
	return c.do(ctx, http.MethodGet, fmt.Sprintf("/v1/traces/%s?offset=%d", url.PathEscape(name), offset), nil)
}

func put[T Peers | Orders](ctx context.Context, c Client, path string, value T) error {
	body, err := json.Marshal(value)
	if err != nil {
		return fmt.Errorf("encoding PUT %s: %w", path, err)
	}
	_, err = c.do(ctx, http.MethodPut, path, body)
	return err
}

func get[T Status | []TraceFile](ctx context.Context, c Client, path string) (value T, err error) {
	body, err := c.do(ctx, http.MethodGet, path, nil)
	if err != nil {
		return value, err
	}
	if err := json.Unmarshal(body, &value); err != nil {
		return value, fmt.Errorf("decoding the answer to GET %s: %w", path, err)
	}
	return value, nil
}

func (c Client) do(ctx context.Context, method, path string, body []byte) ([]byte, error) {
	ctx, cancel := context.WithTimeout(ctx, requestTimeout)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, method, c.URL+path, bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	request.Header.Set(TokenHeader, c.Token)
	response, err := c.HTTP.Do(request)
	if err != nil {
		return nil, err
	}
	defer func() { _ = response.Body.Close() }()
	answer, err := io.ReadAll(http.MaxBytesReader(nil, response.Body, maxAnswerBytes))
	if err != nil {
		return nil, fmt.Errorf("reading the answer to %s %s: %w", method, path, err)
	}
	if response.StatusCode < http.StatusMultipleChoices {
		return answer, nil
	}
	refusal := &Refusal{Code: response.StatusCode}
	if response.StatusCode < http.StatusInternalServerError && json.Unmarshal(answer, refusal) == nil && refusal.Reason != "" {
		return nil, refusal
	}
	return nil, fmt.Errorf("%s %s: %s: %.200s", method, path, response.Status, bytes.TrimSpace(answer))
}
