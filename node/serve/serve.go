// Package serve holds what the HTTP servers of a validator, a sidecar and a local run have in common.
package serve

import (
	"encoding/json"
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"regexp"
	"strconv"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"
	"golang.org/x/net/netutil"
)

const (
	maxConnections = 256
	maxHeaderBytes = 16 << 10
	maxScrapes     = 4
	readTimeout    = 30 * time.Second
	// WriteTimeout is how long a client may take to read an answer, or one part of a stream.
	WriteTimeout = 30 * time.Second
)

// NewRegistry starts a registry with the series of the process itself.
func NewRegistry() *prometheus.Registry {
	registry := prometheus.NewRegistry()
	liveHeap := collectors.WithGoCollectorRuntimeMetrics(collectors.GoRuntimeMetricsRule{Matcher: regexp.MustCompile(`^/gc/heap/live:bytes$`)})
	registry.MustRegister(collectors.NewGoCollector(liveHeap), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	return registry
}

// NewRoutes starts with GET /healthz and GET /metrics.
func NewRoutes(metrics prometheus.Gatherer) *http.ServeMux {
	routes := http.NewServeMux()
	routes.HandleFunc("GET /healthz", func(w http.ResponseWriter, _ *http.Request) { _, _ = fmt.Fprintln(w, "ok") })
	// A compressor would cost more memory than all the series.
	routes.Handle("GET /metrics", promhttp.HandlerFor(metrics, promhttp.HandlerOpts{MaxRequestsInFlight: maxScrapes, DisableCompression: true}))
	return routes
}

// Start serves until stop is called. It refuses writes from web pages, which can reach a port on loopback.
func Start(address netip.AddrPort, routes http.Handler) (stop func(), err error) {
	listener, err := net.Listen("tcp", address.String())
	if err != nil {
		return nil, fmt.Errorf("serving HTTP: %w", err)
	}
	server := &http.Server{
		Handler: http.NewCrossOriginProtection().Handler(routes), MaxHeaderBytes: maxHeaderBytes,
		ReadHeaderTimeout: readTimeout, ReadTimeout: readTimeout, WriteTimeout: WriteTimeout,
	}
	go func() { _ = server.Serve(netutil.LimitListener(listener, maxConnections)) }()
	return func() { _ = server.Close() }, nil
}

// JSON answers with a value.
func JSON[T any](w http.ResponseWriter, code int, value T) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(code)
	// A failed write means that the client has gone.
	_ = json.NewEncoder(w).Encode(value)
}

// Error answers with {"error": reason}.
func Error(w http.ResponseWriter, code int, reason string) {
	JSON(w, code, struct {
		Error string `json:"error"`
	}{reason})
}

// Number reads a query parameter that defaults to its least value. If it is bad, Number answers and returns false.
func Number(w http.ResponseWriter, r *http.Request, name string, least int64) (int64, bool) {
	query := r.URL.Query()
	if !query.Has(name) {
		return least, true
	}
	number, err := strconv.ParseInt(query.Get(name), 10, 64)
	if err != nil || number < least {
		Error(w, http.StatusBadRequest, fmt.Sprintf("%s is %.40q: give a whole number from %d up", name, query.Get(name), least))
		return 0, false
	}
	return number, true
}
