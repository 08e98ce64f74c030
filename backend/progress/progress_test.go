package progress

import (
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/tobsvd/tobsvd/backend"
)

func play(columns int) string {
	var out strings.Builder
	now := time.Unix(100, 0)
	meter := New(&out)
	meter.columns, meter.now = columns, func() time.Time { return now }
	meter.Report(backend.Progress{Stage: "waiting for the mesh"})
	for view := range 3 {
		meter.Report(backend.Progress{View: view, Views: 2, Awake: 4, Corrupt: 3, Decided: view})
		now = now.Add(3 * time.Second)
	}
	meter.Clear()
	return out.String()
}

func TestPlainLinesComeAtEachStageAndSecondsApart(t *testing.T) {
	want := "waiting for the mesh\n" +
		"view 0 of 2: 4 awake, 3 corrupt, 0 blocks decided\n" +
		"view 2 of 2: 4 awake, 3 corrupt, 2 blocks decided\n"
	if diff := cmp.Diff(want, play(0)); diff != "" {
		t.Error(diff)
	}
}

func TestATerminalGetsOneLineThatFitsAndIsCleared(t *testing.T) {
	lines := strings.Split(play(37), clearLine)
	want := []string{
		"", "waiting for the mesh",
		"░░░░░░░░░░░░░░░░░░░░░░░░ view 0 of 2", "████████████░░░░░░░░░░░░ view 1 of 2", "████████████████████████ view 2 of 2", "",
	}
	if diff := cmp.Diff(want, lines); diff != "" {
		t.Error(diff)
	}
}
