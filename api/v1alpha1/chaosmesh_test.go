package v1alpha1

import (
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
)

func TestChaosMeshFaultsCountWithSlack(t *testing.T) {
	until := func(to int) Window { return Window{Validators: []int{1}, From: 10, To: to} }
	// At Δ = 300 ms, 5 s are 17 ticks and 20 s are 67.
	lifted, restarted := until(37), until(87)
	for name, c := range map[string]struct {
		fault ChaosMeshFault
		want  Adversary
	}{
		"delay":     {ChaosMeshFault{Network: &NetworkFault{DelayPackets, 30}}, Adversary{Delay: []ExtraDelay{{lifted, 30}}}},
		"loss":      {ChaosMeshFault{Network: &NetworkFault{LosePackets, 1}}, Adversary{Partition: []Window{lifted}}},
		"partition": {ChaosMeshFault{Network: &NetworkFault{Action: PartitionPackets}}, Adversary{Partition: []Window{lifted}}},
		"time":      {ChaosMeshFault{Time: &TimeFault{-20}}, Adversary{Skew: []Skew{{lifted, -20}}}},
		"cpu":       {ChaosMeshFault{Stress: &StressFault{CPUWorkers: 1}}, Adversary{Sleep: []Sleep{{lifted, Pause}}}},
		"memory":    {ChaosMeshFault{Stress: &StressFault{MemoryMB: 1}}, Adversary{Sleep: []Sleep{{restarted, Crash}}}},
		"pod":       {ChaosMeshFault{Pod: &PodFault{KillPod}}, Adversary{Sleep: []Sleep{{restarted, Crash}}}},
	} {
		c.fault.Window = until(20)
		if diff := cmp.Diff(c.want, c.fault.CountsAs(300*time.Millisecond)); diff != "" {
			t.Errorf("%s:\n%s", name, diff)
		}
	}
}

func TestChaosMeshFaultsAreValidated(t *testing.T) {
	on := func(from, to int, validators ...int) Window {
		return Window{Validators: validators, From: from, To: to}
	}
	usual, kill, skew := on(8, 16, 1), &PodFault{KillPod}, &TimeFault{10}
	for name, c := range map[string]struct {
		faults []ChaosMeshFault
		// want begins the only error, after "spec.chaosMesh". It is empty for a valid spec.
		want, mend string
	}{
		"the shortest":         {[]ChaosMeshFault{{Window: usual, Pod: kill}}, "", ""},
		"too short":            {[]ChaosMeshFault{{Window: on(8, 15, 1), Pod: kill}}, "[0].to", "at least 16"},
		"too late":             {[]ChaosMeshFault{{Window: on(155, 163, 1), Pod: kill}}, "[0].from", "at most 154"},
		"no validators":        {[]ChaosMeshFault{{Window: on(8, 16), Pod: kill}}, "[0].validators", ""},
		"no kind":              {[]ChaosMeshFault{{Window: usual}}, "[0]:", "exactly one"},
		"two kinds":            {[]ChaosMeshFault{{Window: usual, Pod: kill, Time: skew}}, "[0]:", "exactly one"},
		"unknown pod action":   {[]ChaosMeshFault{{Window: usual, Pod: &PodFault{"pod-kill"}}}, "[0].pod.action", "KillContainer"},
		"unknown net action":   {[]ChaosMeshFault{{Window: usual, Network: &NetworkFault{}}}, "[0].network.action", "Partition"},
		"delay of nothing":     {[]ChaosMeshFault{{Window: usual, Network: &NetworkFault{DelayPackets, 0}}}, "[0].network.percent", "from 1"},
		"loss of over all":     {[]ChaosMeshFault{{Window: usual, Network: &NetworkFault{LosePackets, 101}}}, "[0].network.percent", "to 100"},
		"partial partition":    {[]ChaosMeshFault{{Window: usual, Network: &NetworkFault{PartitionPackets, 5}}}, "[0].network.percent", "leave it out"},
		"one-sided partition":  {[]ChaosMeshFault{{Window: on(8, 16, 0, 1, 2, 3), Network: &NetworkFault{Action: PartitionPackets}}}, "[0].validators", "other side"},
		"unmoved clock":        {[]ChaosMeshFault{{Window: usual, Time: &TimeFault{}}}, "[0].time.percent", "not 0"},
		"no stress":            {[]ChaosMeshFault{{Window: usual, Stress: &StressFault{}}}, "[0].stress", "cpuWorkers"},
		"too many workers":     {[]ChaosMeshFault{{Window: usual, Stress: &StressFault{CPUWorkers: 65}}}, "[0].stress.cpuWorkers", "to 64"},
		"negative memory":      {[]ChaosMeshFault{{Window: usual, Stress: &StressFault{MemoryMB: -1}}}, "[0].stress.memoryMB", "from 1"},
		"while a pod restarts": {[]ChaosMeshFault{{Window: usual, Pod: kill}, {Window: on(95, 110, 1), Time: skew}}, "[1]:", "spec.chaosMesh[0] restarts"},
		"once it is back":      {[]ChaosMeshFault{{Window: usual, Pod: kill}, {Window: on(96, 110, 1), Time: skew}}, "", ""},
		"on another validator": {[]ChaosMeshFault{{Window: usual, Pod: kill}, {Window: on(8, 16, 2), Time: skew}}, "", ""},
		"across a crash":       {[]ChaosMeshFault{{Window: on(30, 50, 3), Time: skew}}, "[0]:", "spec.adversary.sleep[0] restarts"},
	} {
		t.Run(name, func(t *testing.T) {
			spec := DefaultSpec(4)
			spec.ChaosMesh, spec.Adversary.Sleep = c.faults, []Sleep{{on(40, 44, 3), Crash}}
			errs := spec.Validate()
			if c.want == "" && len(errs) == 0 {
				return
			}
			if c.want == "" || len(errs) != 1 || !strings.HasPrefix(errs[0].Error(), "spec.chaosMesh"+c.want) || !strings.Contains(errs[0].Error(), c.mend) {
				t.Errorf("got %v, want %q with %q", errs, c.want, c.mend)
			}
		})
	}
}
