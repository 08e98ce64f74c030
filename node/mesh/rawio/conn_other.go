//go:build !linux

package rawio

import "net"

func wrap(plain net.Conn) net.Conn { return plain }
