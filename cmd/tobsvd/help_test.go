package main

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"github.com/tobsvd/tobsvd/manifests/examples"
)

var (
	// invocation is the words after tobsvd in a script, up to a pipe, a redirection or a comment.
	invocation = regexp.MustCompile(`(?m)(?:^\s*|[|&$] |bin/)tobsvd ([^|&>#\n]+)`)
	shellBlock = regexp.MustCompile("(?s)```(?:sh|console)\n(.*?)```")
)

// checkScript holds each call of tobsvd in a script to today's verbs, flags and examples, and lists its verbs.
func checkScript(t *testing.T, where, script string) (verbs []string) {
	t.Helper()
	for _, match := range invocation.FindAllStringSubmatch(strings.ReplaceAll(script, "\\\n", " "), -1) {
		root := newRoot()
		root.InitDefaultCompletionCmd()
		cmd, args, err := root.Find(strings.Fields(match[1]))
		if err == nil {
			cmd.InitDefaultHelpFlag()
			err = cmd.ParseFlags(args)
		}
		if args = cmd.Flags().Args(); err == nil {
			err = cmd.ValidateArgs(args)
		}
		if err == nil && cmd.Name() == "example" && len(args) > 0 {
			_, err = examples.Get(args[0])
		}
		if err != nil {
			t.Errorf("%s: `tobsvd %s`: %v", where, match[1], err)
		}
		verbs = append(verbs, cmd.Name())
	}
	return verbs
}

func TestEachVerbHasAnExampleInItsHelp(t *testing.T) {
	for _, verb := range newRoot().Commands() {
		if !slices.Contains(checkScript(t, verb.Name(), verb.Example), verb.Name()) {
			t.Errorf("`%s` has none", verb.CommandPath())
		}
	}
}

func TestTheManualsCommandsParse(t *testing.T) {
	var verbs []string
	for _, pattern := range []string{"../../*.md", "../../docs/*.md"} {
		pages, err := filepath.Glob(pattern)
		if err != nil {
			t.Fatal(err)
		}
		for _, page := range pages {
			for _, block := range shellBlock.FindAllStringSubmatch(fileText(t, page), -1) {
				verbs = append(verbs, checkScript(t, page, block[1])...)
			}
		}
	}
	if !slices.Contains(verbs, "run") {
		t.Errorf("the manual shows only %q", verbs)
	}
}

func TestShellsCompleteExamplesAndChoices(t *testing.T) {
	for want, args := range map[string][]string{"worst-case\n": {"example", "wor"}, "yaml\n": {"plan", "-o", ""}} {
		if stdout, _, _ := piped(t, "", append([]string{cobra.ShellCompRequestCmd}, args...)...); !strings.Contains(stdout, want) {
			t.Errorf("%v is completed by %q", args, stdout)
		}
	}
}
