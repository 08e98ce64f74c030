// Package prettyjson writes JSON in the one form that tobsvd prints and stores.
package prettyjson

import (
	"encoding/json"
	"io"
)

// Write writes a value indented, with < and > as they are, and ends the line.
func Write[T any](w io.Writer, value *T) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}
