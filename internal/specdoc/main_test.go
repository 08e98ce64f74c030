package main

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/tobsvd/tobsvd/api/specfile"
	"github.com/tobsvd/tobsvd/chaos/plan"
)

func TestThePageIsFresh(t *testing.T) {
	want, err := render("../../manifests/crd/tobsvd.io_tobsvdnetworks.yaml")
	if err != nil {
		t.Fatal(err)
	}
	got, err := os.ReadFile("../../docs/spec.md")
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(want, string(got)); diff != "" {
		t.Errorf("docs/spec.md is stale: run `make generate-docs`\n%s", diff)
	}
}

func TestThePagesExampleIsInsideTheModel(t *testing.T) {
	network, err := specfile.Load(strings.NewReader(regexp.MustCompile("(?s)```yaml\n(.*?)```").FindStringSubmatch(preface)[1]))
	if err != nil {
		t.Fatal(err)
	}
	if violations := plan.Check(network.Spec); len(violations) > 0 {
		t.Error(violations)
	}
}
