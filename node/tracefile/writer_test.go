package tracefile_test

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"testing"

	"github.com/tobsvd/tobsvd/node/trace"
	"github.com/tobsvd/tobsvd/node/tracefile"
)

func TestAFileIsNamedForItsFirstTickAndNeverOverwritten(t *testing.T) {
	dir, observed := t.TempDir(), 0
	write := func(state trace.State) (*tracefile.Writer, error) {
		w := tracefile.NewWriter(dir, tracefile.Validator, func(*trace.Record) { observed++ })
		w.Write(trace.Record{Tick: 12, Validator: 3, State: state})
		w.Write(trace.Record{Tick: 13, Validator: 3, State: state})
		return w, w.Close()
	}
	if _, err := write(trace.Awake); err != nil || observed != 2 {
		t.Fatalf("got %v, with %d records observed", err, observed)
	}
	if second, err := write(trace.Asleep); !errors.Is(err, fs.ErrExist) || len(second.Failed) != 1 {
		t.Errorf("a second writer got %v", err)
	}
	const want = `{"tick":12,"validator":3,"state":"awake"}` + "\n" + `{"tick":13,"validator":3,"state":"awake"}` + "\n"
	if text, err := os.ReadFile(filepath.Join(dir, "validator-3.12.jsonl")); err != nil || string(text) != want {
		t.Errorf("the file holds %q, %v", text, err)
	}
}
