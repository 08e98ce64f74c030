// Package monitoring holds the Grafana dashboards and the alert rules, and runs Prometheus and Grafana for local runs.
package monitoring

import (
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
)

//go:embed rules.yaml
var rules []byte

//go:embed dashboard-provider.yaml
var dashboardProvider []byte

// sharedFiles gives, by path, the files that the chart and a local stack have in common.
func sharedFiles() (map[string][]byte, error) {
	files := map[string][]byte{"rules.yaml": rules, "dashboard-provider.yaml": dashboardProvider}
	for _, b := range boards() {
		text, err := b.json()
		if err != nil {
			return nil, fmt.Errorf("building the dashboard %s: %w", b.uid, err)
		}
		files["dashboards/"+b.uid+".json"] = text
	}
	return files, nil
}

func (b board) json() ([]byte, error) {
	built, err := b.builder().Build()
	if err != nil {
		return nil, err
	}
	for i, entry := range built.Panels {
		// A link or an export names a panel by its id.
		entry.Panel.Id = new(uint32(i + 1))
	}
	text, err := json.MarshalIndent(built, "", "  ")
	return append(text, '\n'), err
}

// writeFiles replaces each file as a whole. All may read them whatever the umask, since a container runs as another user.
func writeFiles(dir string, files map[string][]byte) error {
	for name, content := range files {
		path := filepath.Join(dir, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
			return err
		}
		if err := errors.Join(os.WriteFile(path+".tmp", content, 0o644), os.Chmod(path+".tmp", 0o644)); err != nil {
			return err
		}
		for parent := filepath.Dir(path); len(parent) >= len(dir); parent = filepath.Dir(parent) {
			if err := os.Chmod(parent, 0o755); err != nil {
				return err
			}
		}
		if err := os.Rename(path+".tmp", path); err != nil {
			return err
		}
	}
	return nil
}
