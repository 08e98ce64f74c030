package main

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// sources gives the text of each file that the mutant changes, by its path under root.
func (m *mutant) sources(root string) (map[string]string, error) {
	texts := map[string]string{}
	for _, e := range m.edits {
		if _, read := texts[e.file]; !read {
			text, err := os.ReadFile(filepath.Join(root, e.file))
			if err != nil {
				return nil, err
			}
			texts[e.file] = string(text)
		}
		if count := strings.Count(texts[e.file], e.old); count != 1 {
			return nil, fmt.Errorf("the mutant %s is stale: %s has %q %d times, and not once", m.name, e.file, e.old, count)
		}
		texts[e.file] = strings.Replace(texts[e.file], e.old, e.new, 1)
	}
	return texts, nil
}

// build makes the search with the mutant in it, through an overlay, and gives the program's path.
func (m *mutant) build(ctx context.Context, scratch string) (string, error) {
	texts, err := m.sources(".")
	if err != nil {
		return "", err
	}
	overlay := struct{ Replace map[string]string }{map[string]string{}}
	for file, text := range texts {
		overlay.Replace[file] = filepath.Join(scratch, strings.ReplaceAll(file, "/", "_"))
		if err := os.WriteFile(overlay.Replace[file], []byte(text), 0o644); err != nil {
			return "", err
		}
	}
	encoded, err := json.Marshal(overlay)
	if err != nil {
		return "", err
	}
	overlayFile, program := filepath.Join(scratch, "overlay.json"), filepath.Join(scratch, "hunt")
	if err := os.WriteFile(overlayFile, encoded, 0o644); err != nil {
		return "", err
	}
	build := exec.CommandContext(ctx, "go", "build", "-buildvcs=false", "-ldflags=-s -w", "-overlay", overlayFile, "-o", program, "./benchmarks/mutants/hunt")
	if output, err := build.CombinedOutput(); err != nil {
		return "", fmt.Errorf("building the mutant %s: %w\n%s", m.name, err, output)
	}
	return program, nil
}
