package rawio

import (
	"io"
	"net"
	"os"
	"sync"
	"syscall"
	"unsafe"
)

// conn leaves waiting, deadlines and closing to the connection that it wraps.
type conn struct {
	net.Conn

	socket           syscall.RawConn
	reading, writing transfer
}

// transfer is the call at hand in one direction. It is kept so that a call allocates nothing.
type transfer struct {
	mutex   sync.Mutex
	trap    uintptr
	attempt func(fd uintptr) (done bool)
	buffer  []byte
	moved   int
	errno   syscall.Errno
}

// Wrap gives a socket direct calls on Linux, and elsewhere returns it as it is.
func Wrap(plain net.Conn) net.Conn {
	system, ok := plain.(syscall.Conn)
	if !ok {
		return plain
	}
	socket, err := system.SyscallConn()
	if err != nil {
		return plain
	}
	c := &conn{Conn: plain, socket: socket, reading: transfer{trap: syscall.SYS_READ}, writing: transfer{trap: syscall.SYS_WRITE}}
	c.reading.attempt, c.writing.attempt = c.reading.try, c.writing.try
	return c
}

// try is done when it has failed, read anything or written everything.
func (t *transfer) try(fd uintptr) (done bool) {
	for t.moved < len(t.buffer) {
		rest := t.buffer[t.moved:]
		count, _, errno := syscall.RawSyscall(t.trap, fd, uintptr(unsafe.Pointer(&rest[0])), uintptr(len(rest)))
		switch errno {
		case 0:
			if t.moved += int(count); t.trap == syscall.SYS_READ {
				return true
			}
		case syscall.EINTR:
		case syscall.EAGAIN:
			return false
		default:
			t.errno = errno
			return true
		}
	}
	return true
}

func (c *conn) move(t *transfer, buffer []byte, name string, wait func(syscall.RawConn, func(uintptr) bool) error) (int, error) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.buffer, t.moved, t.errno = buffer, 0, 0
	err := wait(c.socket, t.attempt)
	if t.buffer = nil; t.errno != 0 {
		err = os.NewSyscallError(name, t.errno)
	}
	return t.moved, err
}

func (c *conn) Read(buffer []byte) (int, error) {
	count, err := c.move(&c.reading, buffer, "read", syscall.RawConn.Read)
	if count == 0 && err == nil && len(buffer) > 0 {
		err = io.EOF
	}
	return count, err
}

func (c *conn) Write(buffer []byte) (int, error) {
	return c.move(&c.writing, buffer, "write", syscall.RawConn.Write)
}
