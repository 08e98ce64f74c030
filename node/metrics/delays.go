package metrics

import (
	"sync"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/tobsvd/tobsvd/node/clock"
	"github.com/tobsvd/tobsvd/node/trace"
)

// delays is a histogram of counts that the records have already put into tenths of Δ.
type delays struct {
	desc *prometheus.Desc

	mutex  sync.Mutex
	counts [trace.DelayBuckets]uint64
	// sum takes each delay as its bucket's middle, or as the record's longest if it is over Δ.
	sum float64
}

func newDelays() *delays {
	return &delays{desc: prometheus.NewDesc("tobsvd_validator_message_delay_deltas",
		"Delay of the frames that arrived, in Δ. The sum is estimated from the buckets.", nil, nil)}
}

func (d *delays) observe(record *trace.Record) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	for bucket, count := range record.Delays {
		delay := (float64(bucket) + 0.5) / 10
		if bucket == trace.DelayBuckets-1 {
			delay = float64(record.MaxDelay) / float64(clock.Delta)
		}
		d.counts[bucket] += uint64(count)
		d.sum += delay * float64(count)
	}
}

func (d *delays) Describe(descs chan<- *prometheus.Desc) { descs <- d.desc }

func (d *delays) Collect(metrics chan<- prometheus.Metric) {
	d.mutex.Lock()
	counts, sum := d.counts, d.sum
	d.mutex.Unlock()

	var total uint64
	buckets := make(map[float64]uint64, len(counts))
	for bucket, count := range counts {
		total += count
		if bucket < trace.DelayBuckets-1 {
			buckets[float64(bucket+1)/10] = total
		}
	}
	metrics <- prometheus.MustNewConstHistogram(d.desc, total, sum, buckets)
}
