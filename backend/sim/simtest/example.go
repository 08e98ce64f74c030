package simtest

import (
	"bytes"
	"testing"

	"github.com/tobsvd/tobsvd/api/specfile"
	"github.com/tobsvd/tobsvd/api/v1alpha1"
	"github.com/tobsvd/tobsvd/manifests/examples"
)

// Example loads the example with a name.
func Example(t testing.TB, name string) *v1alpha1.TobsvdNetwork {
	t.Helper()
	example, err := examples.Get(name)
	if err != nil {
		t.Fatal(err)
	}
	network, err := specfile.Load(bytes.NewReader(example.YAML))
	if err != nil {
		t.Fatal(err)
	}
	return network
}
