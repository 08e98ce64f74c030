package monitoring

import (
	"encoding/json"
	"os"
	"path/filepath"

	"github.com/tobsvd/tobsvd/backend/local"
	"github.com/tobsvd/tobsvd/backend/rundir"
)

// searchDepth is how far below the watched directory a run may lie.
const searchDepth = 3

// targetGroup is an entry of Prometheus's file discovery.
type targetGroup struct {
	Targets []string          `json:"targets"`
	Labels  map[string]string `json:"labels,omitempty"`
}

// liveTargets gathers the lists of the runs in or below dir that have no result yet. Prometheus cannot do it
// itself, as it takes a wildcard only in a path's last part.
func liveTargets(dir string, depth int) []targetGroup {
	if exists(filepath.Join(dir, rundir.SpecFile)) && exists(filepath.Join(dir, rundir.TracesDir)) {
		var groups []targetGroup
		text, err := os.ReadFile(filepath.Join(dir, local.TargetsFile))
		if err != nil || exists(filepath.Join(dir, rundir.ResultFile)) || json.Unmarshal(text, &groups) != nil {
			return nil
		}
		return groups
	}
	if depth == 0 {
		return nil
	}
	// What cannot be read, or is not there yet, holds no runs.
	entries, _ := os.ReadDir(dir)
	var groups []targetGroup
	for _, entry := range entries {
		if entry.IsDir() && entry.Name()[0] != '.' {
			groups = append(groups, liveTargets(filepath.Join(dir, entry.Name()), depth-1)...)
		}
	}
	return groups
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}
