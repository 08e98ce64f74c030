package daemon

import (
	"strconv"
	"sync/atomic"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"github.com/tobsvd/tobsvd/node/config"
	"github.com/tobsvd/tobsvd/node/mesh"
)

// registerMesh adds the series that no record carries.
func registerMesh(registry prometheus.Registerer, c config.Validator, m *mesh.Mesh) {
	with := promauto.With(prometheus.WrapRegistererWith(prometheus.Labels{"network": c.Network, "validator": strconv.Itoa(c.Validator)}, registry))
	with.NewGaugeFunc(prometheus.GaugeOpts{Name: "tobsvd_mesh_peers", Help: "Peers with an open stream."},
		func() float64 { return float64(m.Connected()) })
	for reason, count := range map[string]*atomic.Int64{"overflow": &m.Drops.Overflow, "broken": &m.Drops.Broken} {
		with.NewCounterFunc(prometheus.CounterOpts{
			Name: "tobsvd_mesh_unsent_frames_total", Help: "Frames lost to a full queue or a broken connection.",
			ConstLabels: prometheus.Labels{"reason": reason},
		}, func() float64 { return float64(count.Load()) })
	}
	with.NewCounterFunc(prometheus.CounterOpts{
		Name: "tobsvd_mesh_refused_connections_total", Help: "Connections from identities that are not the run's.",
	}, func() float64 { return float64(m.Drops.Strangers.Load()) })
}
