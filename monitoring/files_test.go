package monitoring

import (
	"bytes"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

const chartDir = "../charts/tobsvd"

var update = flag.Bool("update", false, "rewrite the chart's files")

func TestChartFilesAreFresh(t *testing.T) {
	files, err := sharedFiles()
	must(t, err)
	dir := filepath.Join(chartDir, "files")
	if *update {
		must(t, writeFiles(dir, files))
	}
	for name, want := range files {
		if got, err := os.ReadFile(filepath.Join(dir, name)); err != nil || !bytes.Equal(got, want) {
			t.Errorf("the chart's %s is stale: run `make dashboards`", name)
		}
	}
}

func TestPanelsFillTheirRows(t *testing.T) {
	for _, b := range boards() {
		built, err := b.builder().Build()
		must(t, err)
		widths := map[uint32]uint32{}
		for _, entry := range built.Panels {
			widths[entry.Panel.GridPos.Y] += entry.Panel.GridPos.W
		}
		for y, width := range widths {
			if width != 24 {
				t.Errorf("the row of %s at %d is %d wide", b.uid, y, width)
			}
		}
	}
}

func TestRules(t *testing.T) {
	promtool(t, "", "check", "rules", "--lint-fatal", "rules.yaml")
	promtool(t, "", "test", "rules", "testdata/rules_test.yaml")
}

func promtool(t *testing.T, input string, arguments ...string) {
	t.Helper()
	need(t, "promtool")
	command := exec.CommandContext(t.Context(), "promtool", arguments...)
	command.Stdin = strings.NewReader(input)
	if output, err := command.CombinedOutput(); err != nil {
		t.Errorf("promtool %s: %v\n%s", strings.Join(arguments, " "), err, output)
	}
}

// need skips a test whose program is missing, except in CI.
func need(t *testing.T, program string) {
	t.Helper()
	if _, err := exec.LookPath(program); err != nil && os.Getenv("CI") == "" {
		t.Skipf("install Prometheus to run this test: %v", err)
	} else if err != nil {
		t.Fatal(err)
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
