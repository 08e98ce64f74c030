package monitoring

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestOnlyRunsWithoutAResultAreScraped(t *testing.T) {
	dir, files := t.TempDir(), map[string][]byte{"notes/targets.json": []byte(`[{"targets":["not a run"]}]`)}
	for _, run := range []string{"a", "runs/b", "runs/done", "runs/torn", ".hidden/c", "too/far/below/it"} {
		files[run+"/spec.yaml"], files[run+"/traces/run.json"] = nil, nil
		files[run+"/targets.json"] = []byte(`[{"targets":["` + run + `"],"labels":{"namespace":"local"}}]`)
	}
	files["runs/done/result.json"], files["runs/torn/targets.json"] = nil, []byte(`[{"targets`)
	must(t, writeFiles(dir, files))

	labels := map[string]string{"namespace": "local"}
	if diff := cmp.Diff([]targetGroup{{[]string{"a"}, labels}, {[]string{"runs/b"}, labels}}, liveTargets(dir, searchDepth)); diff != "" {
		t.Error(diff)
	}
	if got := liveTargets(filepath.Join(dir, "a"), searchDepth); len(got) != 1 {
		t.Errorf("a run's own directory gives %v", got)
	}
}

func TestAStackThatCannotStartSaysWhyAndLeavesNothing(t *testing.T) {
	programs, scratch := t.TempDir(), t.TempDir()
	must(t, os.WriteFile(filepath.Join(programs, "prometheus"), []byte("#!/bin/sh\necho no room on the disk >&2\nexit 3\n"), 0o755))
	t.Setenv("PATH", programs)
	t.Setenv("TMPDIR", scratch)
	listener, taken := listen(t)
	t.Cleanup(func() { must(t, listener.Close()) })

	for want, stack := range map[string]Stack{
		"Prometheus needs another port":                             {PrometheusPort: taken},
		"Grafana needs the docker program":                          {PrometheusPort: freePort(t), GrafanaImage: GrafanaImage},
		"Prometheus ended with exit status 3:\nno room on the disk": {PrometheusPort: freePort(t)},
	} {
		stack.Runs, stack.Log = programs, io.Discard
		if err := stack.Run(t.Context()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
		if left, err := os.ReadDir(scratch); err != nil || len(left) > 0 {
			t.Errorf("it left %v (%v)", left, err)
		}
	}
}
