// Package seededcheck runs property tests from a fixed seed, so that every test run tries the same cases.
package seededcheck

import (
	"flag"
	"testing"

	"pgregory.net/rapid"
)

// Check is rapid.Check. RAPID_SEED or -rapid.seed chooses other cases.
func Check(t *testing.T, property func(*rapid.T)) {
	t.Helper()
	if seed := flag.Lookup("rapid.seed"); seed.Value.String() == "0" {
		if err := seed.Value.Set("1"); err != nil {
			t.Fatal(err)
		}
	}
	rapid.Check(t, property)
}
