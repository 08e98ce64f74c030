package metrics

import (
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/tobsvd/tobsvd/node/trace"
)

func TestOnlyAChangeOfStateIsAFault(t *testing.T) {
	registry := prometheus.NewPedanticRegistry()
	sidecar := NewSidecar(registry, "net", 3)
	for _, state := range []trace.State{trace.Asleep, trace.Asleep, trace.Awake, trace.Asleep, trace.Down, trace.Recovering, trace.Awake} {
		sidecar.Enter(state)
	}
	for range 3 {
		sidecar.Observe(&trace.Record{State: trace.Byzantine, Moves: []trace.Move{{Kind: trace.MoveVote}, {Kind: trace.MoveVote}}})
	}
	response := httptest.NewRecorder()
	promhttp.HandlerFor(registry, promhttp.HandlerOpts{}).ServeHTTP(response, httptest.NewRequest("GET", "/metrics", nil))
	for _, line := range []string{
		`faults_applied_total{fault="sleep",network="net",validator="3"} 2`,
		`faults_applied_total{fault="crash",network="net",validator="3"} 1`,
		`faults_applied_total{fault="corrupt",network="net",validator="3"} 1`,
		`byzantine_moves_total{kind="vote",network="net",validator="3"} 6`,
		`state{network="net",state="byzantine",validator="3"} 1`,
		`state{network="net",state="awake",validator="3"} 0`,
	} {
		if !strings.Contains(response.Body.String(), "tobsvd_sidecar_"+line+"\n") {
			t.Errorf("the page lacks %s:\n%s", line, response.Body)
		}
	}
}
