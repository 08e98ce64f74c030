package chaosmesh

import (
	"fmt"
	"slices"
	"strings"
	"time"

	chaos "github.com/chaos-mesh/chaos-mesh/api/v1alpha1"

	"github.com/tobsvd/tobsvd/api/v1alpha1"
	"github.com/tobsvd/tobsvd/node/clock"
)

// ownSelector is the key of the records of an object's own pods, as against those of its target.
const ownSelector = "."

// sight reads an object's records. Its conditions are of no use: AllRecovered is true before injection too.
func (f fault) sight(object chaos.InnerObject, now time.Time) sighting {
	records := object.GetStatus().Experiment.Records
	if len(records) == 0 {
		return f.notYet(now, "Chaos Mesh chose no pods; check that its controller manager runs, and may act in this namespace")
	}
	for _, validator := range f.Validators {
		if pod := f.run.PodName(validator); !chosen(records, f.run.Network.Namespace, pod) {
			// Chaos Mesh chooses its targets once, and passes over a pod that is missing then.
			return sighting{failure: fmt.Sprintf("was never injected into pod %s, which was missing when Chaos Mesh chose its targets", pod)}
		}
	}
	began, lacking := lastOf(records, chaos.Apply)
	if lacking != nil {
		return f.notYet(now, trouble(lacking))
	}
	if deadline := f.lastChance(object.IsOneShot()); !began.Before(deadline) {
		return sighting{failure: fmt.Sprintf("took hold too late to have its effect: at %s, where %s was the latest",
			began.Format(time.TimeOnly), deadline.UTC().Format(time.TimeOnly))}
	}
	if object.IsOneShot() {
		return sighting{began: began, ended: began}
	}
	if ended, holding := lastOf(records, chaos.Recover); holding == nil {
		return sighting{began: began, ended: ended}
	}
	return sighting{began: began, wait: max(f.end().Sub(now), pollInterval)}
}

// lastChance is the time from which an injection is worth nothing. Chaos Mesh finishes one that it has begun even
// after the duration is over, and then lifts it at once.
func (f fault) lastChance(oneShot bool) time.Time {
	deadline := f.end()
	if oneShot {
		deadline = deadline.Add(v1alpha1.ChaosMeshSlack)
	}
	if spec := &f.run.Network.Spec; !spec.OpenEnded {
		if last := f.timeOf(clock.LastTick(spec.Views)); last.Before(deadline) {
			return last
		}
	}
	return deadline
}

// notYet waits for a fault to take hold for as long as it still can.
func (f fault) notYet(now time.Time, why string) sighting {
	if f.run.Ended || now.After(f.end().Add(v1alpha1.ChaosMeshSlack)) {
		return sighting{failure: "was never injected: " + why}
	}
	return sighting{wait: pollInterval}
}

// chosen looks for a pod among ids of the form namespace/pod or namespace/pod/container.
func chosen(records []*chaos.Record, namespace, pod string) bool {
	return slices.ContainsFunc(records, func(record *chaos.Record) bool {
		return record.SelectorKey == ownSelector && strings.HasPrefix(record.Id+"/", namespace+"/"+pod+"/")
	})
}

// lastOf gives the time by which an operation had succeeded on every target, or else a target on which it has not.
func lastOf(records []*chaos.Record, operation chaos.RecordEventOperation) (last time.Time, lacking *chaos.Record) {
	for _, record := range records {
		i := slices.IndexFunc(record.Events, func(event chaos.RecordEvent) bool {
			return event.Operation == operation && event.Type == chaos.TypeSucceeded && event.Timestamp != nil
		})
		if i < 0 {
			return time.Time{}, record
		}
		if at := record.Events[i].Timestamp.UTC(); at.After(last) {
			last = at
		}
	}
	return last, nil
}

// trouble quotes Chaos Mesh's latest complaint about a target.
func trouble(record *chaos.Record) string {
	for _, event := range slices.Backward(record.Events) {
		if event.Type == chaos.TypeFailed {
			return fmt.Sprintf("Chaos Mesh says of %s: %.300s", record.Id, event.Message)
		}
	}
	return "Chaos Mesh records no injection into " + record.Id
}
