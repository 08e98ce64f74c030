package v1alpha1

import (
	"fmt"
	"slices"

	"k8s.io/apimachinery/pkg/util/validation/field"
)

// Request steers a running network. The operator checks it against the bound, and either schedules it a few ticks
// ahead or refuses it. The answer is in status.amendments.
//
// +kubebuilder:validation:XValidation:rule="self.action == 'Stop' ? !has(self.validators) : has(self.validators)",message="Sleep, Wake and Corrupt need validators, and Stop takes none"
// +kubebuilder:validation:XValidation:rule="self.action == 'Sleep' || !has(self.ticks) && !has(self.mode)",message="only Sleep takes ticks and mode"
// +kubebuilder:validation:XValidation:rule="(self.action == 'Corrupt') == has(self.strategy)",message="Corrupt needs a strategy, and no other action takes one"
type Request struct {
	// Action is what to do.
	// +kubebuilder:validation:Enum=Sleep;Wake;Corrupt;Stop
	Action Action `json:"action"`
	// Validators are the numbers of the validators to do it to.
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=256
	// +kubebuilder:validation:items:Minimum=0
	// +optional
	Validators []int `json:"validators,omitempty"`
	// Ticks is the length of a sleep. Left out, it lasts until a Wake.
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=100000000
	// +optional
	Ticks int `json:"ticks,omitempty"`
	// Mode says what becomes of a sleeper's process. Left out, it is Pause.
	// +optional
	Mode SleepMode `json:"mode,omitempty"`
	// Strategy is what corrupted validators do.
	// +optional
	Strategy Strategy `json:"strategy,omitempty"`
}

// maxRequestTicks keeps the end of a sleep within 32 bits.
const maxRequestTicks = 100_000_000

// Action names a change to a running network.
type Action string

const (
	// ActionSleep puts validators to sleep.
	ActionSleep Action = "Sleep"
	// ActionWake ends the sleep that validators are in, or that was requested for them.
	ActionWake Action = "Wake"
	// ActionCorrupt turns validators Byzantine, for good.
	ActionCorrupt Action = "Corrupt"
	// ActionStop ends the run at the next decision, with a verdict.
	ActionStop Action = "Stop"
	// ActionWithhold is the operator's own: it cancels planned sleep that an outage has made unsafe.
	ActionWithhold Action = "Withhold"
)

// Check says what is wrong with the request for a network of this spec, leaving the bound aside.
func (r *Request) Check(spec *Spec) error {
	return r.validate(field.NewPath("request"), spec).ToAggregate()
}

func (r *Request) validate(path *field.Path, spec *Spec) (errs field.ErrorList) {
	actions := []Action{ActionSleep, ActionWake, ActionCorrupt, ActionStop}
	if !slices.Contains(actions, r.Action) {
		return field.ErrorList{field.NotSupported(path.Child("action"), r.Action, actions)}
	}
	switch validators := path.Child("validators"); {
	case r.Action == ActionStop && len(r.Validators) > 0:
		errs = append(errs, field.Forbidden(validators, "Stop ends the whole network; leave this out"))
	case r.Action != ActionStop && len(r.Validators) == 0:
		errs = append(errs, field.Required(validators, "name at least one validator"))
	}
	for i, v := range r.Validators {
		switch entry := path.Child("validators").Index(i); {
		case v < 0 || v >= spec.Validators:
			errs = append(errs, field.Invalid(entry, v, fmt.Sprintf("must be from 0 to %d", spec.Validators-1)))
		case slices.Index(r.Validators, v) < i:
			errs = append(errs, field.Duplicate(entry, v))
		}
	}
	switch {
	case r.Action != ActionSleep && (r.Ticks != 0 || r.Mode != ""):
		errs = append(errs, field.Forbidden(path, "only Sleep takes ticks and mode"))
	case r.Ticks < 0 || r.Ticks > maxRequestTicks:
		errs = append(errs, field.Invalid(path.Child("ticks"), r.Ticks,
			fmt.Sprintf("must be from 1 to %d, or left out to sleep until woken", maxRequestTicks)))
	case r.Mode != "" && r.Mode != Pause && r.Mode != Crash:
		errs = append(errs, field.NotSupported(path.Child("mode"), r.Mode, []SleepMode{Pause, Crash}))
	}
	// A script is part of the spec, so it cannot be given to a running network.
	strategies := slices.DeleteFunc(Strategies(), func(s Strategy) bool { return s == Scripted })
	switch {
	case r.Action == ActionCorrupt && !slices.Contains(strategies, r.Strategy):
		errs = append(errs, field.NotSupported(path.Child("strategy"), r.Strategy, strategies))
	case r.Action != ActionCorrupt && r.Strategy != "":
		errs = append(errs, field.Forbidden(path.Child("strategy"), "only Corrupt takes a strategy"))
	}
	return errs
}

// RequestSource is the Source of the amendment that answers spec.requests[index].
func RequestSource(index int) string { return fmt.Sprintf("spec.requests[%d]", index) }

// Amendment is the operator's answer to a request, or its own change to the plan. The plan in force is that of the
// spec at the start, with the amendments that were not refused applied in order.
type Amendment struct {
	// Source is the entry of the spec that this answers, such as spec.requests[0]. A Withhold has none.
	// +optional
	Source string `json:"source,omitempty"`
	// Action is what was asked for.
	Action Action `json:"action"`
	// State says what became of it.
	State AmendmentState `json:"state"`
	// Message says the same for a person, with the reason for a refusal.
	Message string `json:"message"`
	// Validators are those that it applies to.
	// +optional
	Validators []int `json:"validators,omitempty"`
	// From is the tick at which it takes effect. For Stop it is the run's last tick.
	// +optional
	From int `json:"from,omitempty"`
	// To is the first tick after the sleep that was added or cancelled.
	// +optional
	To int `json:"to,omitempty"`
	// Mode is that of an added sleep.
	// +optional
	Mode SleepMode `json:"mode,omitempty"`
	// Strategy is that of a corruption.
	// +optional
	Strategy Strategy `json:"strategy,omitempty"`
}

// AmendmentState says what became of an amendment.
//
// +kubebuilder:validation:Enum=Scheduled;Accepted;Refused
type AmendmentState string

const (
	// Scheduled is on its way to the sidecars.
	Scheduled AmendmentState = "Scheduled"
	// Accepted is held by the sidecars that it concerns.
	Accepted AmendmentState = "Accepted"
	// Refused has no effect.
	Refused AmendmentState = "Refused"
)
