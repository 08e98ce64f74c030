package v1alpha1

import metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

// Spec describes a run. Time is counted in ticks: tick k is k·Δ after genesis, and view v starts at tick 4v.
type Spec struct {
	// Validators is the number of validators. They are numbered from 0.
	Validators int `json:"validators"`
	// Delta is Δ, the bound on message delay and the length of a tick.
	Delta metav1.Duration `json:"delta"`
	// Views is the number of proposals to decide. The run covers ticks 0 to 4·views+2.
	Views int `json:"views"`
	// Seed fixes the keys, and so the leaders, along with the workload, the delays and the churn.
	Seed int64 `json:"seed"`
	// Protocol is what the validators run. All but TOBSVD need the simulator.
	Protocol Protocol `json:"protocol"`
	// Network says how messages travel.
	Network Network `json:"network"`
	// Workload says which transactions are submitted.
	Workload Workload `json:"workload"`
	// Adversary lists the faults.
	Adversary Adversary `json:"adversary,omitzero"`
	// OpenEnded keeps a network on Kubernetes running past Views, until it is stopped.
	OpenEnded bool `json:"openEnded,omitempty"`
	// Requests steers a running network on Kubernetes.
	Requests []Request `json:"requests,omitempty"`
	// ChaosMesh lists the faults that Chaos Mesh injects on Kubernetes.
	ChaosMesh []ChaosMeshFault `json:"chaosMesh,omitempty"`
	// Cluster says how the pods are placed and kept.
	Cluster Cluster `json:"cluster,omitzero"`
}

// Protocol names what the validators run.
type Protocol string

// The protocols. A Graded Agreement that runs alone starts one instance in each view, on seeded inputs.
const (
	TOBSVD Protocol = "TOBSVD"
	GA2    Protocol = "GA2"
	GA3    Protocol = "GA3"
	MRGA   Protocol = "MRGA"
)

// Network says how messages travel.
type Network struct {
	// Relay is how validators pass on what they receive.
	Relay Relay `json:"relay"`
	// Delay is added to each message between honest validators.
	Delay Delay `json:"delay,omitzero"`
}

// Relay names a way to pass on messages.
type Relay string

const (
	// Flood forwards each message to everyone on receipt, as the paper does.
	Flood Relay = "Flood"
	// Digest sends each peer, at each tick, the votes that it has not acknowledged.
	Digest Relay = "Digest"
)

// Delay is a range of link delays, in percent of Δ.
type Delay struct {
	// MinPercent is the shortest delay.
	MinPercent int `json:"minPercent,omitempty"`
	// MaxPercent is the longest delay. Over 100 it breaks synchrony.
	MaxPercent int `json:"maxPercent,omitempty"`
	// Extremes draws only the shortest and the longest delay, and nothing between them.
	Extremes bool `json:"extremes,omitempty"`
}

// Workload says which transactions are submitted.
type Workload struct {
	// TxPerView is the number of transactions for each proposal: one probe just before it, and the rest at
	// uniformly random times.
	TxPerView int `json:"txPerView"`
	// TxBytes is the size of each transaction.
	TxBytes int `json:"txBytes"`
}
