package shrink

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/tobsvd/tobsvd/api/specfile"
	"github.com/tobsvd/tobsvd/api/v1alpha1"
)

// Size is how much a counterexample needs.
type Size struct {
	Validators int `json:"validators"`
	Views      int `json:"views"`
	// Faults counts each validator of each fault, corruptions included.
	Faults int `json:"faults"`
	Moves  int `json:"moves"`
}

func (s Size) String() string {
	return fmt.Sprintf("validators %d, views %d, faults %d, moves %d", s.Validators, s.Views, s.Faults, s.Moves)
}

// Compare orders sizes by validators, then views, faults and moves.
func (s Size) Compare(other Size) int {
	return cmp.Or(s.Validators-other.Validators, s.Views-other.Views, s.Faults-other.Faults, s.Moves-other.Moves)
}

// Size measures the counterexample.
func (c *Counterexample) Size() Size {
	size := Size{Validators: c.Spec.Validators, Views: c.Spec.Views, Moves: len(movesOf(&c.Spec))}
	for _, validators := range victims(&c.Spec.Adversary) {
		size.Faults += len(*validators)
	}
	return size
}

// Write writes the counterexample as a TobsvdNetwork, under a comment that says what it shows.
func (c *Counterexample) Write(w io.Writer) error {
	flags := ""
	if c.FastCrypto {
		flags = " --fast-crypto"
	}
	_, err := fmt.Fprintf(w, "# Violates %s at tick %d: %s.\n# Replay: tobsvd run THIS_FILE --backend sim%s\n", c.Check, c.Violation.Tick, c.Violation.Detail, flags)
	if err != nil {
		return err
	}
	return specfile.Write(w, v1alpha1.NewNetwork("counterexample", c.Spec))
}

// Save writes the counterexample to the first of 1.yaml, 2.yaml and so on that a directory does not hold.
func (c *Counterexample) Save(dir string) (path string, err error) {
	for number := 1; ; number++ {
		path = filepath.Join(dir, fmt.Sprint(number, ".yaml"))
		file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644)
		if errors.Is(err, fs.ErrExist) {
			continue
		}
		if err != nil {
			return "", err
		}
		return path, errors.Join(c.Write(file), file.Close())
	}
}
