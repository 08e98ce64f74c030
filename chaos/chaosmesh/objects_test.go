package chaosmesh_test

import (
	"encoding/json"
	"testing"

	"github.com/google/go-cmp/cmp"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/yaml"

	"github.com/tobsvd/tobsvd/api/v1alpha1"
)

// testObjects has each object pass the CRD's schema, and then Chaos Mesh's own defaulting and validation.
func (r rig) testObjects(t *testing.T) {
	const (
		all  = `{mode: all, selector: {namespaces: [default], pods: {default: [pod-0, pod-1, pod-2, pod-3]}}}`
		rest = `{mode: all, selector: {namespaces: [default], pods: {default: [pod-0, pod-3]}}}`
		// The object is made 0.4 s after a whole second, from which Chaos Mesh counts.
		own     = `duration: 10.4s, mode: all, selector: {namespaces: [default], pods: {default: [pod-1, pod-2]}}`
		between = own + `, direction: both, partitionBehavior: drop, target: ` + rest
	)
	for _, c := range []struct{ fault, want string }{
		{`network: {action: Delay, percent: 30}`, between + `, action: delay, delay: {latency: 300000us, correlation: "0", jitter: 0ms}`},
		{`network: {action: Delay, percent: 9000}`, between + `, action: delay, delay: {latency: 90000000us, correlation: "0", jitter: 0ms}`},
		{`network: {action: Loss, percent: 5}`, between + `, action: loss, loss: {loss: "5", correlation: "0"}`},
		{`network: {action: Partition}`, between + `, action: partition`},
		{
			`validators: [0, 1, 2, 3], network: {action: Loss, percent: 5}`,
			all[1:len(all)-1] + `, duration: 10.4s, direction: to, partitionBehavior: drop, action: loss, loss: {loss: "5", correlation: "0"}, target: ` + all,
		},
		{`pod: {action: Kill}`, own + `, action: pod-kill`},
		{`pod: {action: Fail}`, own + `, action: pod-failure`},
		{`pod: {action: KillContainer}`, own + `, action: container-kill, containerNames: [validator]`},
		{`time: {percent: 20}`, own + `, timeOffset: -200ms, clockIds: [CLOCK_REALTIME], containerNames: [validator]`},
		{`stress: {cpuWorkers: 2, memoryMB: 64}`, own + `, stressors: {cpu: {workers: 2}, memory: {workers: 1, size: 64MB}}, containerNames: [validator]`},
	} {
		t.Run(c.fault, func(t *testing.T) {
			fault := v1alpha1.ChaosMeshFault{Window: *window.DeepCopy()}
			must(t, yaml.UnmarshalStrict([]byte("{"+c.fault+"}"), &fault))
			run := newRun(fault)
			must(t, run.Network.Spec.Validate().ToAggregate())
			object := r.create(t, run)
			must(t, object.Default(t.Context(), object))
			_, err := object.ValidateCreate(t.Context(), object)
			must(t, err)

			var got struct{ Spec json.RawMessage }
			text, err := json.Marshal(object)
			must(t, err)
			must(t, json.Unmarshal(text, &got))
			if diff := cmp.Diff(canonical(t, "{"+c.want+"}"), canonical(t, string(got.Spec))); diff != "" {
				t.Error(diff)
			}
			if !metav1.IsControlledBy(object, run.Network) || !cmp.Equal(object.GetLabels(), run.Labels) {
				t.Errorf("its owners are %v, and its labels %v", object.GetOwnerReferences(), object.GetLabels())
			}
		})
	}
}

func canonical(t *testing.T, text string) string {
	t.Helper()
	sorted, err := yaml.JSONToYAML([]byte(text))
	must(t, err)
	return string(sorted)
}
