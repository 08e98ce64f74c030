package v1alpha1

import (
	"strings"
	"testing"
)

func TestARequestIsRefusedAtItsField(t *testing.T) {
	one := []int{1}
	for want, request := range map[string]Request{
		"":                      {Action: ActionSleep, Validators: one, Ticks: MaxTick, Mode: Crash},
		"request.action":        {Action: ActionWithhold, Validators: one},
		"request.validators":    {Action: ActionStop, Validators: one},
		"request.validators[0]": {Action: ActionWake, Validators: []int{4}},
		"request.validators[1]": {Action: ActionWake, Validators: []int{1, 1}},
		"request":               {Action: ActionWake, Validators: one, Ticks: 4},
		"request.ticks":         {Action: ActionSleep, Validators: one, Ticks: MaxTick + 1},
		"request.mode":          {Action: ActionSleep, Validators: one, Mode: "Nap"},
		"request.strategy":      {Action: ActionCorrupt, Validators: one, Strategy: Scripted},
	} {
		var got string
		if err := request.Check(new(DefaultSpec(4))); err != nil {
			got, _, _ = strings.Cut(err.Error(), ":")
		}
		if got != want {
			t.Errorf("%+v is refused at %q, want %q", request, got, want)
		}
	}
}

func TestAHugeRequestIsCutShort(t *testing.T) {
	spec := DefaultSpec(4)
	spec.Requests = []Request{{Action: ActionWake, Validators: make([]int, 10_000)}}
	if got := len(spec.Validate()); got != maxErrorsInList {
		t.Errorf("it has %d errors", got)
	}
}
