package rundir

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"iter"
	"path/filepath"

	"github.com/tobsvd/tobsvd/node/trace"
	"github.com/tobsvd/tobsvd/verdict"
)

// maxDocumentBytes bounds RunFile and ResultFile.
const maxDocumentBytes = 256 << 20

// ReadRun reads the description of the run.
func (d *Dir) ReadRun() (trace.Run, error) {
	return readJSON[trace.Run](d.Path(RunFile), trace.FormatVersion)
}

// ReadResult reads the stored result.json.
func (d *Dir) ReadResult() (*verdict.Result, error) { return ReadResult(d.Path(ResultFile)) }

// ReadResult reads a result.json at any path.
func ReadResult(path string) (*verdict.Result, error) {
	result, err := readJSON[verdict.Result](path, verdict.FormatVersion)
	if err != nil {
		return nil, err
	}
	return &result, nil
}

func readJSON[T trace.Run | verdict.Result](path string, newest int) (value T, err error) {
	file, err := openRegular(path)
	if err != nil {
		return value, fmt.Errorf("reading %s: %w", filepath.Base(path), err)
	}
	text, err := io.ReadAll(io.LimitReader(file, maxDocumentBytes))
	// The version is read alone, since a later format may give other fields other types.
	var head struct {
		FormatVersion int `json:"formatVersion"`
	}
	if err = errors.Join(err, file.Close()); err == nil {
		err = json.Unmarshal(text, &head)
	}
	switch {
	case err != nil:
	case head.FormatVersion > newest:
		err = fmt.Errorf("it has format %d, and this tobsvd reads up to format %d: use a newer release", head.FormatVersion, newest)
	case head.FormatVersion < 1:
		err = errors.New("it has no formatVersion, so `tobsvd run` did not write it")
	default:
		err = json.Unmarshal(text, &value)
	}
	if err != nil {
		return value, fmt.Errorf("reading %s: %w", path, err)
	}
	return value, nil
}

// Judge judges the stored traces. Damage to them gives the verdict Incomplete; only an unreadable RunFile is an error.
func (d *Dir) Judge(observers ...verdict.Observer) (*verdict.Result, error) {
	run, err := d.ReadRun()
	if err != nil {
		return nil, err
	}
	// Damage is told to the judge as soon as it is met, since it is the cause of what the judge would find after it.
	var judge *verdict.Judge
	var early error
	damaged := func(err error) {
		if judge == nil {
			early = err
			return
		}
		judge.Abort(err.Error())
	}
	judge = verdict.NewJudge(run, d.planned(damaged), observers...)
	if early != nil {
		damaged(early)
	}
	d.readRecords(judge.Tick, damaged)
	return judge.Result(), nil
}

// planned yields the stored plan, up to any damage.
func (d *Dir) planned(damaged func(error)) iter.Seq[trace.Planned] {
	return func(yield func(trace.Planned) bool) {
		lines, err := openLines[trace.Planned](d.Path(PlanFile))
		if err != nil {
			damaged(fmt.Errorf("the plan cannot be read: %w", err))
			return
		}
		defer lines.close()
		var change trace.Planned
		for err = lines.next(&change); err == nil; err = lines.next(&change) {
			if !yield(change) {
				return
			}
		}
		if !errors.Is(err, io.EOF) {
			damaged(err)
		}
	}
}
