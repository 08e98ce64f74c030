package trace

import (
	"fmt"
	"strconv"
)

// ID is 64 bits that name a block, a transaction or a VRF value. In JSON it is a hexadecimal string, which every
// reader keeps whole.
type ID uint64

// Genesis names the log that every log extends.
const Genesis ID = 1

func (id ID) String() string { return strconv.FormatUint(uint64(id), 16) }

// MarshalText writes the form of String.
func (id ID) MarshalText() ([]byte, error) { return strconv.AppendUint(nil, uint64(id), 16), nil }

// UnmarshalText reads the form of String.
func (id *ID) UnmarshalText(text []byte) error {
	value, err := strconv.ParseUint(string(text), 16, 64)
	if err != nil {
		return fmt.Errorf("%.20q is not an id of up to 16 hexadecimal digits", text)
	}
	*id = ID(value)
	return nil
}
