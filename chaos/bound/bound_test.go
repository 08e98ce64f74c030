package bound_test

import (
	"bytes"
	"encoding/json"
	"os"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/tobsvd/tobsvd/chaos/bound"
	"github.com/tobsvd/tobsvd/internal/seededcheck"
)

func TestVectors(t *testing.T) {
	data, err := os.ReadFile("testdata/bound.jsonl")
	if err != nil {
		t.Fatal(err)
	}
	type entry struct {
		Validators   []int
		From, To, At int
	}
	for i, line := range slices.Collect(bytes.Lines(data)) {
		var vector struct {
			Spec struct {
				Validators, Views int
				Adversary         struct{ Sleep, Corrupt []entry }
			}
			FirstViolationTick *int
		}
		if err := json.Unmarshal(line, &vector); err != nil {
			t.Fatal(err)
		}
		validators := slices.Repeat([]bound.Validator{{CorruptAt: bound.Never}}, vector.Spec.Validators)
		for _, sleep := range vector.Spec.Adversary.Sleep {
			for _, v := range sleep.Validators {
				validators[v].Away = append(validators[v].Away, bound.Span{From: sleep.From, To: sleep.To})
			}
		}
		for _, corrupt := range vector.Spec.Adversary.Corrupt {
			for _, v := range corrupt.Validators {
				validators[v].CorruptAt = corrupt.At
			}
		}
		count, broken := bound.TOBSVD().FirstViolation(validators, 4*vector.Spec.Views+2)
		if want := vector.FirstViolationTick; broken != (want != nil) || broken && count.From != *want {
			t.Errorf("vector %d: got %+v, broken: %t, for %s", i+1, count, broken, line)
		}
	}
}

func TestModelsAreThePapers(t *testing.T) {
	got := []bound.Model{bound.TOBSVD(), bound.GA2(), bound.GA3(), bound.MRGA()}
	want := []bound.Model{{Backward: 5, Stable: 2}, {Backward: 3}, {Backward: 5}, {Backward: 3}}
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// naive gives |B(t+T_b)| and |H(t−T_s, t) ∪ B(t+T_b)|, as the paper defines them.
func naive(model bound.Model, validators []bound.Validator, tick int) (corrupt, active int) {
	for _, validator := range validators {
		steady := true
		for t := max(0, tick-model.Stable); t <= tick; t++ {
			asleep := slices.ContainsFunc(validator.Away, func(s bound.Span) bool { return s.From <= t && t < s.To })
			steady = steady && !asleep && t < validator.CorruptAt
		}
		byzantine := validator.CorruptAt <= tick+model.Backward
		if byzantine {
			corrupt++
		}
		if byzantine || steady {
			active++
		}
	}
	return corrupt, active
}

func TestCountsMatchTheNaiveDefinition(t *testing.T) {
	ticks := rapid.IntRange(0, 40)
	span := rapid.Custom(func(t *rapid.T) bound.Span { return bound.Span{From: ticks.Draw(t, "from"), To: ticks.Draw(t, "to")} })
	validator := rapid.Custom(func(t *rapid.T) bound.Validator {
		return bound.Validator{
			Away:      rapid.SliceOfN(span, 0, 4).Draw(t, "away"),
			CorruptAt: rapid.OneOf(rapid.Just(bound.Never), ticks).Draw(t, "corruptAt"),
		}
	})
	seededcheck.Check(t, func(t *rapid.T) {
		model := bound.Model{Backward: rapid.IntRange(0, 6).Draw(t, "backward"), Stable: rapid.IntRange(0, 3).Draw(t, "stable")}
		validators, lastTick := rapid.SliceOfN(validator, 1, 9).Draw(t, "validators"), ticks.Draw(t, "lastTick")
		tick := 0
		for count := range model.Counts(validators, lastTick) {
			if count.From != tick || count.To <= tick {
				t.Fatalf("%+v does not follow tick %d", count, tick-1)
			}
			for ; tick < count.To; tick++ {
				corrupt, active := naive(model, validators, tick)
				if count.Corrupt != corrupt || count.Corrupt+count.Steady != active || (count.Spare() >= 0) != (2*corrupt < active) {
					t.Fatalf("tick %d: got %+v, want %d corrupt of %d active", tick, count, corrupt, active)
				}
			}
		}
		if tick != lastTick+1 {
			t.Fatalf("the counts end before tick %d", tick)
		}
	})
}

func TestABillionTicksAreThreeCounts(t *testing.T) {
	validators := []bound.Validator{{Away: []bound.Span{{From: 10, To: 900_000_000}}, CorruptAt: bound.Never}}
	got := slices.Collect(bound.TOBSVD().Counts(validators, 1_000_000_000))
	if len(got) != 3 || got[1] != (bound.Count{Span: bound.Span{From: 10, To: 900_000_002}}) {
		t.Errorf("got %+v", got)
	}
}
