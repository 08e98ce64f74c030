package chaosmesh_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	chaos "github.com/chaos-mesh/chaos-mesh/api/v1alpha1"
	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/tobsvd/tobsvd/api/v1alpha1"
	"github.com/tobsvd/tobsvd/chaos/chaosmesh"
)

// second is the time of a tick as an event's timestamp keeps it.
func second(k int) time.Time { return tick(k).Truncate(time.Second) }

func succeeded(operation chaos.RecordEventOperation, k int) chaos.RecordEvent {
	return *chaos.NewRecordEvent(chaos.TypeSucceeded, operation, "", metav1.NewTime(tick(k)))
}

func record(id string, events ...chaos.RecordEvent) *chaos.Record {
	r := &chaos.Record{Id: "default/" + id, SelectorKey: ".", Phase: chaos.NotInjected, Events: events}
	if n := len(events); n > 0 && events[n-1].Type == chaos.TypeSucceeded && events[n-1].Operation == chaos.Apply {
		r.Phase = chaos.Injected
	}
	return r
}

// report stands in for Chaos Mesh's controllers, and leaves what their source says they would.
func (r rig) report(t *testing.T, object chaos.InnerObject, records ...*chaos.Record) {
	t.Helper()
	recovered := corev1.ConditionTrue
	if slices.ContainsFunc(records, func(each *chaos.Record) bool { return each.Phase != chaos.NotInjected }) {
		recovered = corev1.ConditionFalse
	}
	status := object.GetStatus()
	status.Experiment.Records, status.Conditions = records, []chaos.ChaosCondition{{Type: chaos.ConditionAllRecovered, Status: recovered}}
	object.SetFinalizers([]string{"chaos-mesh/records"})
	must(t, r.admin.Update(t.Context(), object))
}

func (r rig) want(t *testing.T, run chaosmesh.Run, k int, began, ended time.Time, wait time.Duration) {
	t.Helper()
	outcome := r.step(t, run, tick(k))
	if got := outcome.Injections[0]; outcome.Failure != "" || !got.Began.Equal(began) || !got.Ended.Equal(ended) || outcome.Wait != wait {
		t.Errorf("at tick %d: got %+v, want it from %v to %v, and a wait of %v", k, outcome, began, ended, wait)
	}
}

func (r rig) testLife(t *testing.T) {
	var notYet time.Time
	run := newRun(podFault(v1alpha1.FailPod))
	r.want(t, run, 4, notYet, notYet, 6*time.Second)
	r.wantNoObject(t, r.step(t, run, tick(10).Add(-time.Millisecond)).Injections[0].Name)

	object := r.create(t, run)
	r.report(t, object, record("pod-1"), record("pod-2"))
	r.want(t, run, 11, notYet, notYet, time.Second)
	r.report(t, object, record("pod-1", succeeded(chaos.Apply, 11)), record("pod-2"))
	r.want(t, run, 12, notYet, notYet, time.Second)
	r.report(t, object, record("pod-1", succeeded(chaos.Apply, 11)), record("pod-2", succeeded(chaos.Apply, 12)))
	r.want(t, run, 13, second(12), notYet, 7*time.Second)
	r.want(t, run, 20, second(12), notYet, time.Second)
	r.report(t, object,
		record("pod-1", succeeded(chaos.Apply, 11), succeeded(chaos.Recover, 22)),
		record("pod-2", succeeded(chaos.Apply, 12), succeeded(chaos.Recover, 21)))
	run.Ended = true
	r.want(t, run, 40, second(12), second(22), 0)

	version := object.GetResourceVersion()
	must(t, r.admin.Get(t.Context(), key(object.GetName()), object))
	if object.GetResourceVersion() != version {
		t.Error("the object was changed after its creation")
	}

	late := newRun(podFault(v1alpha1.FailPod))
	var made chaos.PodChaos
	must(t, r.admin.Get(t.Context(), key(r.step(t, late, tick(17)).Injections[0].Name), &made))
	made.CreationTimestamp = metav1.NewTime(second(17))
	if over, left, err := made.DurationExceeded(tick(19)); over || left != time.Second || err != nil {
		t.Errorf("a fault that was made late has %v left a tick before its end (%v, %v)", left, over, err)
	}
}

func (r rig) testKill(t *testing.T) {
	run := newRun(podFault(v1alpha1.KillContainer))
	r.report(t, r.create(t, run), record("pod-1/validator", succeeded(chaos.Apply, 11)), record("pod-2/validator", succeeded(chaos.Apply, 11)))
	r.want(t, run, 12, second(11), second(11), 0)

	run = newRun(podFault(v1alpha1.KillPod))
	r.report(t, r.create(t, run), record("pod-1", succeeded(chaos.Apply, 11)), record("pod-2", succeeded(chaos.Apply, 23)))
	r.want(t, run, 24, second(23), second(23), 0)
	run.Network.Spec.Views = 5
	wantFailure(t, r.step(t, run, tick(24)), "at 00:00:23, where 00:00:22 was the latest")
}

func (r rig) testFailures(t *testing.T) {
	applied := succeeded(chaos.Apply, 11)
	refused := *chaos.NewRecordEvent(chaos.TypeFailed, chaos.Apply, "no such socket", metav1.NewTime(tick(11)))
	for name, c := range map[string]struct {
		records []*chaos.Record
		// known is the first tick at which the failure is certain.
		known int
		want  string
	}{
		"no controller":     {nil, 26, "chose no pods"},
		"all recovered":     {[]*chaos.Record{record("pod-1"), record("pod-2")}, 26, "no injection into default/pod-1"},
		"a daemon's error":  {[]*chaos.Record{record("pod-1", applied), record("pod-2", refused)}, 26, "default/pod-2: no such socket"},
		"after its end":     {[]*chaos.Record{record("pod-1", applied), record("pod-2", succeeded(chaos.Apply, 21))}, 22, "too late"},
		"a pod passed over": {[]*chaos.Record{record("pod-1", applied), record("pod-20", applied)}, 11, "into pod pod-2, which was missing"},
	} {
		t.Run(name, func(t *testing.T) {
			run := newRun(podFault(v1alpha1.FailPod))
			object := r.create(t, run)
			r.want(t, run, c.known-1, time.Time{}, time.Time{}, time.Second)
			r.report(t, object, c.records...)
			wantFailure(t, r.step(t, run, tick(c.known)), c.want)
			run.Ended = true
			wantFailure(t, r.step(t, run, tick(12)), c.want)
		})
	}

	run := newRun(podFault(v1alpha1.KillPod))
	outcome := r.step(t, run, tick(20))
	wantFailure(t, outcome, "not created in time")
	run.Ended = true
	wantFailure(t, r.step(t, run, tick(9)), "ended before it was due")
	wantFailure(t, r.step(t, run, tick(12)), "not created in time")
	r.wantNoObject(t, outcome.Injections[0].Name)
}

func wantFailure(t *testing.T, outcome chaosmesh.Outcome, want string) {
	t.Helper()
	if !strings.HasPrefix(outcome.Failure, "spec.chaosMesh[0] (PodChaos) ") || !strings.Contains(outcome.Failure, want) || !outcome.Injections[0].Began.IsZero() {
		t.Errorf("got %+v, want a failure with %q", outcome, want)
	}
}
