package peerset_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/tobsvd/tobsvd/internal/seededcheck"
	"github.com/tobsvd/tobsvd/node/peerset"
)

func TestASetSurvivesItsText(t *testing.T) {
	member := rapid.OneOf(rapid.IntRange(0, 8), rapid.IntRange(60, 68), rapid.IntRange(peerset.Capacity-4, peerset.Capacity-1))
	seededcheck.Check(t, func(t *rapid.T) {
		members := rapid.SliceOfDistinct(member, rapid.ID).Draw(t, "members")
		slices.Sort(members)
		var read peerset.Set
		if err := read.UnmarshalText([]byte(peerset.Of(members...).String())); err != nil {
			t.Fatal(err)
		}
		if got := slices.Collect(read.All()); !slices.Equal(got, members) || read.Len() != len(members) {
			t.Fatalf("%v came back as %v", members, got)
		}
	})
}

func TestTheTextOfASet(t *testing.T) {
	if got := peerset.Of(0, 1, 2, 3, 5).String(); got != "0-3,5" {
		t.Error(got)
	}
	for _, bad := range []string{"x", "3-1", "-1", "1024", "1,,2"} {
		if err := new(peerset.Set).UnmarshalText([]byte(bad)); err == nil {
			t.Errorf("%q was read", bad)
		}
	}
}
