//go:build !linux

package rawio

import "net"

// Wrap gives a socket direct calls on Linux, and elsewhere returns it as it is.
func Wrap(plain net.Conn) net.Conn { return plain }
