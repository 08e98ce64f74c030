// Package metrics exposes what the judge says of each network as Prometheus series. docs/metrics.md lists them.
package metrics

import (
	"maps"
	"slices"
	"sync"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/tobsvd/tobsvd/verdict"
)

// LocalNamespace is the namespace label of a run outside Kubernetes.
const LocalNamespace = "local"

// running stands for the verdict until it is final: a run that has not ended has not passed.
const running verdict.Verdict = "Running"

// Status is what is known of a network now.
type Status struct {
	// Awake counts the honest validators that are awake, and Corrupt the Byzantine ones.
	Awake, Corrupt int
	// Margin is the steadily awake honest validators less the Byzantine ones. The bound needs 1.
	Margin int
	// Result is what the judge says so far. It is nil before there is anything to judge.
	Result *verdict.Result
	// Final says that the run has ended, and Result will not change.
	Final bool
}

// Networks is a prometheus.Collector for any number of networks. The zero value has none, and is ready to register.
type Networks struct {
	mutex  sync.Mutex
	series map[identity][]prometheus.Metric
}

type identity struct{ namespace, name string }

// Set replaces a network's series. It keeps no reference to the result.
func (n *Networks) Set(namespace, name string, status Status) {
	s := snapshot{identity: identity{namespace, name}}
	s.addStatus(status)
	n.mutex.Lock()
	defer n.mutex.Unlock()
	if n.series == nil {
		n.series = map[identity][]prometheus.Metric{}
	}
	n.series[s.identity] = s.series
}

// Delete removes a network's series, if it has any.
func (n *Networks) Delete(namespace, name string) {
	n.mutex.Lock()
	defer n.mutex.Unlock()
	delete(n.series, identity{namespace, name})
}

// Describe implements prometheus.Collector.
func (n *Networks) Describe(descs chan<- *prometheus.Desc) {
	for _, desc := range []*prometheus.Desc{
		awake, corrupt, margin, verdictNow, validators, delta, minMargin, assumptionHeld, halted, decidedBlocks,
		undecided, evaluations, violations, claim, claimOutcome,
	} {
		descs <- desc
	}
}

// Collect implements prometheus.Collector.
func (n *Networks) Collect(metrics chan<- prometheus.Metric) {
	n.mutex.Lock()
	all := slices.Concat(slices.Collect(maps.Values(n.series))...)
	n.mutex.Unlock()
	for _, metric := range all {
		metrics <- metric
	}
}
