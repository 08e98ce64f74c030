package rundir

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/tobsvd/tobsvd/node/trace"
)

const (
	// MaxLineBytes bounds one line of a trace. The longest are those of a restarted validator, which lists its whole log.
	MaxLineBytes = 256 << 20
	// readBytes is the buffer of each open file. A run has up to a few thousand.
	readBytes = 16 << 10
)

// lineReader reads a file of JSON Lines.
type lineReader[T trace.Record | trace.Planned] struct {
	file     *os.File
	buffered *bufio.Reader
	line     int
	limit    int
}

func openLines[T trace.Record | trace.Planned](path string) (*lineReader[T], error) {
	file, err := openRegular(path)
	if err != nil {
		return nil, err
	}
	return &lineReader[T]{file: file, buffered: bufio.NewReaderSize(file, readBytes), limit: MaxLineBytes}, nil
}

// openRegular refuses a pipe or a device, which could block for ever.
func openRegular(path string) (*os.File, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	if !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s is not a regular file", filepath.Base(path))
	}
	return os.Open(path)
}

// garbledError is a line that is not whole or does not decode. The lines after it can still be read.
type garbledError struct{ error }

// next decodes the next line. It returns io.EOF after the last.
func (r *lineReader[T]) next(value *T) error {
	r.line++
	text, err := r.buffered.ReadSlice('\n')
	var long []byte
	for errors.Is(err, bufio.ErrBufferFull) {
		if len(long)+len(text) > r.limit {
			return r.at(fmt.Errorf("it is longer than %d bytes", r.limit))
		}
		long = append(long, text...)
		text, err = r.buffered.ReadSlice('\n')
	}
	if long != nil {
		long = append(long, text...)
		text = long
	}
	atEnd := errors.Is(err, io.EOF)
	switch {
	case atEnd && len(text) == 0:
		return io.EOF
	case err != nil && !atEnd:
		return r.at(err)
	}
	*value = *new(T)
	err = json.Unmarshal(text, value)
	switch {
	case err == nil:
		return nil
	case atEnd:
		return garbledError{r.at(errors.New("it is cut off"))}
	default:
		return garbledError{r.at(err)}
	}
}

func (r *lineReader[T]) at(err error) error {
	return fmt.Errorf("line %d of %s/%s cannot be read: %w", r.line, TracesDir, filepath.Base(r.file.Name()), err)
}

// close has no error to report, since nothing was written.
func (r *lineReader[T]) close() { _ = r.file.Close() }
