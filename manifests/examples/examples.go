// Package examples embeds the example specs. Each begins with a comment: a line that says what it shows, any further
// lines, and last the verdict that it promises, as in "# Verdict: OutsideModel, with a halt".
package examples

import (
	"embed"
	"fmt"
	"io/fs"
	"strings"
)

//go:embed *.yaml
var files embed.FS

// Example is one example spec.
type Example struct {
	Name    string
	Summary string
	// Promise is what follows "Verdict: " in its comment.
	Promise string
	YAML    []byte
}

// Names lists the examples in alphabetical order.
func Names() []string {
	// The pattern is well-formed, which is all that Glob checks.
	names, _ := fs.Glob(files, "*.yaml")
	for i := range names {
		names[i] = strings.TrimSuffix(names[i], ".yaml")
	}
	return names
}

// Get is the example with a name.
func Get(name string) (Example, error) {
	text, err := files.ReadFile(strings.TrimSuffix(name, ".yaml") + ".yaml")
	if err != nil {
		return Example{}, fmt.Errorf("there is no example %q: choose one of %s", name, strings.Join(Names(), ", "))
	}
	first, _, _ := strings.Cut(string(text), "\n")
	_, rest, _ := strings.Cut(string(text), "\n# Verdict: ")
	promise, _, _ := strings.Cut(rest, "\n")
	return Example{Name: name, Summary: strings.TrimPrefix(first, "# "), Promise: promise, YAML: text}, nil
}
