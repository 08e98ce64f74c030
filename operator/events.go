package operator

import (
	"fmt"
	"slices"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/tobsvd/tobsvd/api/v1alpha1"
	"github.com/tobsvd/tobsvd/verdict"
)

type event struct {
	warning bool
	// subject tells events of one reason apart: the recorder folds those that differ only in their message.
	reason, subject, message string
}

// warn notes an event about a pod. The message is the rest of a sentence on it.
func (p *pass) warn(reason string, pod *corev1.Pod, message string) {
	p.notes = append(p.notes, event{true, reason, pod.Name, fmt.Sprintf("pod %s %s", pod.Name, message)})
}

// announce emits the events of a pass whose status is written.
func (p *pass) announce(before *v1alpha1.Status) {
	for _, e := range slices.Concat(p.notes, changes(before, p.status)) {
		kind := corev1.EventTypeNormal
		if e.warning {
			kind = corev1.EventTypeWarning
		}
		p.events.Eventf(p.network, nil, kind, e.reason, e.subject, "%s", clip(e.message))
	}
}

func changes(before, after *v1alpha1.Status) (events []event) {
	for i, a := range after.Amendments {
		switch {
		case a.State == v1alpha1.Scheduled || known(before, i, a):
		case a.Source == "":
			events = append(events, event{true, "SleepWithheld", fmt.Sprintf("status.amendments[%d]", i), a.Message})
		default:
			events = append(events, event{a.State == v1alpha1.Refused, "Request" + string(a.State), a.Source, a.Source + ": " + a.Message})
		}
	}
	was := meta.IsStatusConditionTrue(before.Conditions, v1alpha1.ConditionDegraded)
	if now := meta.FindStatusCondition(after.Conditions, v1alpha1.ConditionDegraded); now != nil && was != (now.Status == metav1.ConditionTrue) {
		reason := "Outage"
		if was {
			reason = "Recovered"
		}
		events = append(events, event{!was, reason, now.Type, now.Message})
	}
	switch {
	case before.Phase == after.Phase || after.Phase == v1alpha1.PhaseCollecting:
	case after.Phase == v1alpha1.PhaseFinished:
		events = append(events, event{after.Verdict != string(verdict.Pass), after.Verdict, "status.phase", after.Message})
	default:
		events = append(events, event{after.Phase == v1alpha1.PhaseRefused, string(after.Phase), "status.phase", after.Message})
	}
	return events
}

// known says whether a status had an amendment in the same state. It moves up when one before it is taken back.
func known(status *v1alpha1.Status, index int, a v1alpha1.Amendment) bool {
	return slices.ContainsFunc(status.Amendments[min(index, len(status.Amendments)):], func(b v1alpha1.Amendment) bool {
		return a.Source == b.Source && a.State == b.State && a.Message == b.Message
	})
}
