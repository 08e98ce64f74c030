package collect_test

import (
	"context"
	"errors"
	"os"
	"strings"
	"testing"

	"github.com/tobsvd/tobsvd/api/v1alpha1"
	"github.com/tobsvd/tobsvd/backend/collect"
	"github.com/tobsvd/tobsvd/backend/rundir"
	"github.com/tobsvd/tobsvd/chaos/sidecar"
)

// oneFile serves a file, one line to a page.
type oneFile struct{ name, text string }

func (f oneFile) Traces(context.Context) ([]sidecar.TraceFile, error) {
	return []sidecar.TraceFile{{Name: f.name, Size: int64(len(f.text))}}, nil
}

func (f oneFile) Trace(_ context.Context, _ string, offset int64) ([]byte, error) {
	rest := f.text[offset:]
	return []byte(rest[:strings.Index(rest, "\n")+1]), nil
}

func newDir(t *testing.T) *rundir.Dir {
	dir, err := rundir.Create(t.TempDir(), v1alpha1.NewNetwork("test", v1alpha1.DefaultSpec(1)))
	if err != nil {
		t.Fatal(err)
	}
	return dir
}

func TestCollectingResumesWhereverItWasKilled(t *testing.T) {
	long := strings.Repeat("x", 9000)
	whole := "one\n" + long + "\nthree\n"
	source := oneFile{"validator-3.jsonl", whole + "hal"}
	for _, stored := range []string{"", "on", "one\n", "one\n" + long, whole} {
		dir := newDir(t)
		path := dir.Path(rundir.TracesDir, source.name)
		if err := os.WriteFile(path, []byte(stored), 0o600); err != nil {
			t.Fatal(err)
		}
		if err := collect.Traces(t.Context(), source, dir); err != nil {
			t.Fatal(err)
		}
		if copied, err := os.ReadFile(path); err != nil || string(copied) != whole {
			t.Errorf("after %d bytes: copied %d, %v; want %d", len(stored), len(copied), err, len(whole))
		}
	}
}

func TestASourceCannotNameAnotherFile(t *testing.T) {
	for _, name := range []string{"../spec.yaml", "plan.jsonl", "run.json", "validator-0.jsonl/.."} {
		err := collect.Traces(t.Context(), oneFile{name, "line\n"}, newDir(t))
		if err == nil || errors.Is(err, collect.ErrStore) {
			t.Errorf("%s: got %v, want an error of the source", name, err)
		}
	}
}

func TestAFailureToStoreIsToldApart(t *testing.T) {
	dir := newDir(t)
	if err := os.Remove(dir.Path(rundir.TracesDir)); err != nil {
		t.Fatal(err)
	}
	if err := collect.Traces(t.Context(), oneFile{"sidecar-0.8.jsonl", "line\n"}, dir); !errors.Is(err, collect.ErrStore) {
		t.Errorf("got %v, want ErrStore", err)
	}
}
