package v1alpha1_test

import (
	"strings"
	"testing"

	"github.com/tobsvd/tobsvd/api/v1alpha1"
)

func TestAScriptThatCouldNotBePlayedIsRefusedAtItsField(t *testing.T) {
	for field, spoil := range map[string]func(*v1alpha1.Adversary){
		"":                        func(*v1alpha1.Adversary) {},
		"script":                  func(a *v1alpha1.Adversary) { a.Script = nil },
		"script.blocks[0].parent": func(a *v1alpha1.Adversary) { a.Script.Blocks[0].Parent = "fork" },
		"script.blocks[1].name":   func(a *v1alpha1.Adversary) { a.Script.Blocks[1].Name = "fork" },
		"script.blocks[1].parent": func(a *v1alpha1.Adversary) { a.Script.Blocks[1].Parent = "input/0/ab" },
		"script.moves[0].before":  func(a *v1alpha1.Adversary) { a.Script.Moves[0].Before = 1000 },
		"script.moves[0].from":    func(a *v1alpha1.Adversary) { a.Script.Moves[0].Before = 3 },
		"script.moves[0].log":     func(a *v1alpha1.Adversary) { a.Script.Moves[0].Log = "vote/1/4" },
		"script.moves[0].send":    func(a *v1alpha1.Adversary) { a.Script.Moves[0].Send = v1alpha1.SendSecondVote },
		"script.moves[0].to":      func(a *v1alpha1.Adversary) { a.Script.Moves[0].To = []int{3} },
	} {
		spec := v1alpha1.DefaultSpec(4)
		spec.Adversary.Corrupt = []v1alpha1.Corrupt{{Validators: []int{3}, At: 4, Strategy: v1alpha1.Scripted}}
		spec.Adversary.Script = &v1alpha1.Script{
			Blocks: []v1alpha1.ScriptBlock{{Name: "fork", Parent: "proposal/1/0"}, {Name: "next", Parent: "fork"}},
			Moves:  []v1alpha1.ScriptMove{{Before: 6, From: 3, Send: v1alpha1.SendVote, View: 1, Log: "fork"}},
		}
		spoil(&spec.Adversary)
		var fields []string
		for _, err := range spec.Validate() {
			fields = append(fields, strings.TrimPrefix(err.Field, "spec.adversary."))
		}
		if got := strings.Join(fields, " "); got != field {
			t.Errorf("got errors at %q, want one at %q", got, field)
		}
	}
}
