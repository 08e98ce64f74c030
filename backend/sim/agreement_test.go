package sim_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/tobsvd/tobsvd/api/v1alpha1"
	"github.com/tobsvd/tobsvd/backend/sim/simtest"
	"github.com/tobsvd/tobsvd/verdict"
)

func exampleUnder(t *testing.T, name string, protocol v1alpha1.Protocol) *simtest.Run {
	t.Helper()
	network := simtest.Example(t, name)
	network.Spec.Protocol = protocol
	return simtest.Simulate(t, network.Spec)
}

func TestMRGALosesUniquenessWhereGA2KeepsIt(t *testing.T) {
	for protocol, lost := range map[v1alpha1.Protocol]bool{v1alpha1.MRGA: true, v1alpha1.GA2: false} {
		result := exampleUnder(t, "mrga-equivocation", protocol).Want(t, verdict.Pass).Result
		if slices.ContainsFunc(result.Findings, func(f string) bool { return strings.Contains(f, "Uniqueness") }) != lost {
			t.Errorf("%s has the findings %q", protocol, result.Findings)
		}
	}
}

func TestMRGALosesConsistencyWhereGA2KeepsIt(t *testing.T) {
	if exampleUnder(t, "mrga-consistency", v1alpha1.MRGA).Want(t, verdict.Fail).Result.Checks.GAConsistency.Violations != 1 {
		t.Error("MRGA failed for another reason")
	}
	exampleUnder(t, "mrga-consistency", v1alpha1.GA2).Want(t, verdict.Pass)
}
