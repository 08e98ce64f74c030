// Package metrics holds a sidecar's Prometheus series. docs/metrics.md lists them.
package metrics

import (
	"strconv"
	"sync"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"github.com/tobsvd/tobsvd/node/trace"
)

// faults names the fault that puts a validator into each state.
var faults = map[trace.State]string{
	trace.Awake: "", trace.Recovering: "", trace.Asleep: "sleep", trace.Down: "crash", trace.Byzantine: "corrupt",
}

// Sidecar holds one sidecar's series.
type Sidecar struct {
	state          *prometheus.GaugeVec
	applied, moves *prometheus.CounterVec

	mutex   sync.Mutex
	current trace.State
}

// NewSidecar registers a sidecar's series, each labelled with the network's name and its validator's number.
// The validator starts awake.
func NewSidecar(registry prometheus.Registerer, network string, validator int) *Sidecar {
	labels := prometheus.Labels{"network": network, "validator": strconv.Itoa(validator)}
	with := promauto.With(prometheus.WrapRegistererWith(labels, registry))
	s := &Sidecar{
		state: with.NewGaugeVec(prometheus.GaugeOpts{
			Name: "tobsvd_sidecar_state", Help: "1 for the state that the sidecar has put its validator in, and 0 for the others.",
		}, []string{"state"}),
		applied: with.NewCounterVec(prometheus.CounterOpts{
			Name: "tobsvd_sidecar_faults_applied_total", Help: "Sleeps, crashes and corruptions applied.",
		}, []string{"fault"}),
		moves: with.NewCounterVec(prometheus.CounterOpts{
			Name: "tobsvd_sidecar_byzantine_moves_total", Help: "Messages that the strategy sent, by kind.",
		}, []string{"kind"}),
	}
	for state, fault := range faults {
		s.state.WithLabelValues(string(state))
		if fault != "" {
			s.applied.WithLabelValues(fault)
		}
	}
	for _, kind := range []trace.MoveKind{trace.MoveProposal, trace.MoveVote, trace.MoveBlocks, trace.MoveAck, trace.MoveJunk} {
		s.moves.WithLabelValues(string(kind))
	}
	s.Enter(trace.Awake)
	return s
}

// Enter notes the state that the sidecar has put its validator in. Only a change counts as a fault, so it may be
// called at each tick.
func (s *Sidecar) Enter(state trace.State) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if state == s.current {
		return
	}
	s.state.WithLabelValues(string(state)).Set(1)
	if s.current != "" {
		s.state.WithLabelValues(string(s.current)).Set(0)
	}
	s.current = state
	if fault := faults[state]; fault != "" {
		s.applied.WithLabelValues(fault).Inc()
	}
}

// Observe takes in a record that the strategy made.
func (s *Sidecar) Observe(record *trace.Record) {
	s.Enter(record.State)
	for _, move := range record.Moves {
		s.moves.WithLabelValues(string(move.Kind)).Inc()
	}
}
