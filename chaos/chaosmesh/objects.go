package chaosmesh

import (
	"fmt"
	"slices"
	"strconv"
	"time"

	chaos "github.com/chaos-mesh/chaos-mesh/api/v1alpha1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/tobsvd/tobsvd/api/v1alpha1"
)

// fault is one entry of a run's spec.chaosMesh.
type fault struct {
	*v1alpha1.ChaosMeshFault

	run   Run
	index int
}

func (f fault) String() string { return fmt.Sprintf("spec.chaosMesh[%d] (%s)", f.index, f.kind()) }

// name has part of the network's UID, as an object of an earlier network of that name may still be going away.
func (f fault) name() string {
	return fmt.Sprintf("%.200s-%.8s-%d", f.run.Network.Name, f.run.Network.UID, f.index)
}

func (f fault) delta() time.Duration { return f.run.Network.Spec.Delta.Duration }
func (f fault) start() time.Time     { return f.timeOf(f.From) }
func (f fault) end() time.Time       { return f.timeOf(f.To) }

func (f fault) timeOf(tick int) time.Time { return f.run.Genesis.Add(time.Duration(tick) * f.delta()) }

func (f fault) kind() string {
	switch {
	case f.Network != nil:
		return chaos.KindNetworkChaos
	case f.Pod != nil:
		return chaos.KindPodChaos
	case f.Time != nil:
		return chaos.KindTimeChaos
	default:
		return chaos.KindStressChaos
	}
}

// empty is an object of the fault's kind, to read into.
func (f fault) empty() chaos.InnerObject {
	return chaos.AllKinds()[f.kind()].SpawnObject().(chaos.InnerObject)
}

// object has its own duration, so that the fault ends even if the operator does not live to end it.
func (f fault) object(lasting time.Duration) chaos.InnerObject {
	owner := f.run.Network
	meta := metav1.ObjectMeta{
		Name: f.name(), Namespace: owner.Namespace, Labels: f.run.Labels,
		OwnerReferences: []metav1.OwnerReference{*metav1.NewControllerRef(owner, v1alpha1.GroupVersion.WithKind(v1alpha1.Kind))},
	}
	duration := new(lasting.Round(time.Millisecond).String())
	containers := chaos.ContainerSelector{PodSelector: f.pods(f.Validators), ContainerNames: []string{f.run.Container}}
	switch f.kind() {
	case chaos.KindNetworkChaos:
		return &chaos.NetworkChaos{ObjectMeta: meta, Spec: f.networkSpec(duration)}
	case chaos.KindPodChaos:
		return &chaos.PodChaos{ObjectMeta: meta, Spec: f.podSpec(containers, duration)}
	case chaos.KindTimeChaos:
		// A clock that is behind runs its ticks late.
		offset := -f.ofDelta(f.Time.Percent)
		return &chaos.TimeChaos{ObjectMeta: meta, Spec: chaos.TimeChaosSpec{ContainerSelector: containers, TimeOffset: offset.String(), Duration: duration}}
	default:
		return &chaos.StressChaos{ObjectMeta: meta, Spec: chaos.StressChaosSpec{ContainerSelector: containers, Stressors: f.stressors(), Duration: duration}}
	}
}

func (f fault) ofDelta(percent int) time.Duration { return f.delta() * time.Duration(percent) / 100 }

// pods selects by name. The list must not be empty, which Chaos Mesh would read as every pod.
func (f fault) pods(validators []int) chaos.PodSelector {
	names := make([]string, len(validators))
	for i, validator := range validators {
		names[i] = f.run.PodName(validator)
	}
	return chaos.PodSelector{Mode: chaos.AllMode, Selector: chaos.PodSelectorSpec{Pods: map[string][]string{f.run.Network.Namespace: names}}}
}

// networkSpec always has a target, so that the operator, the kubelet and Prometheus still reach the pods.
func (f fault) networkSpec(duration *string) chaos.NetworkChaosSpec {
	var others []int
	for validator := range f.run.Network.Spec.Validators {
		if !slices.Contains(f.Validators, validator) {
			others = append(others, validator)
		}
	}
	direction := chaos.Both
	if len(others) == 0 {
		// Each packet leaves one of the validators, so one direction covers every link.
		direction, others = chaos.To, f.Validators
	}
	spec := chaos.NetworkChaosSpec{PodSelector: f.pods(f.Validators), Target: new(f.pods(others)), Direction: direction, Duration: duration}
	switch network := f.Network; network.Action {
	case v1alpha1.DelayPackets:
		// The CRD takes a single unit, so Duration.String, which may give 1m30s or 250µs, will not do.
		spec.Action, spec.Delay = chaos.DelayAction, &chaos.DelaySpec{Latency: fmt.Sprintf("%dus", f.ofDelta(network.Percent).Microseconds())}
	case v1alpha1.LosePackets:
		spec.Action, spec.Loss = chaos.LossAction, &chaos.LossSpec{Loss: strconv.Itoa(network.Percent)}
	case v1alpha1.PartitionPackets:
		spec.Action = chaos.PartitionAction
	}
	return spec
}

func (f fault) podSpec(containers chaos.ContainerSelector, duration *string) chaos.PodChaosSpec {
	pods := chaos.ContainerSelector{PodSelector: containers.PodSelector}
	switch f.Pod.Action {
	case v1alpha1.KillContainer:
		return chaos.PodChaosSpec{ContainerSelector: containers, Action: chaos.ContainerKillAction, Duration: duration}
	case v1alpha1.FailPod:
		return chaos.PodChaosSpec{ContainerSelector: pods, Action: chaos.PodFailureAction, Duration: duration}
	default:
		return chaos.PodChaosSpec{ContainerSelector: pods, Action: chaos.PodKillAction, Duration: duration}
	}
}

func (f fault) stressors() *chaos.Stressors {
	var stressors chaos.Stressors
	if workers := f.Stress.CPUWorkers; workers > 0 {
		stressors.CPUStressor = &chaos.CPUStressor{Stressor: chaos.Stressor{Workers: workers}}
	}
	if size := f.Stress.MemoryMB; size > 0 {
		stressors.MemoryStressor = &chaos.MemoryStressor{Stressor: chaos.Stressor{Workers: 1}, Size: fmt.Sprintf("%dMB", size)}
	}
	return &stressors
}
