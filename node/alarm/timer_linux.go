package alarm

import (
	"os"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

// kernelTimer is a timerfd in Go's network poller. Its calls are raw, since an ordinary one wakes the monitor thread.
type kernelTimer struct {
	fd   int
	file *os.File
}

// newKernelTimer falls back on a Go timer in a sandbox that has no other.
func newKernelTimer(ring func()) timer {
	fd, err := unix.TimerfdCreate(unix.CLOCK_MONOTONIC, unix.TFD_NONBLOCK|unix.TFD_CLOEXEC)
	if err != nil {
		return newGoTimer(ring)
	}
	t := &kernelTimer{fd, os.NewFile(uintptr(fd), "alarm")}
	// Only a file in the poller takes a deadline.
	poller, err := t.file.SyscallConn()
	if err != nil || t.file.SetDeadline(time.Time{}) != nil {
		t.stop()
		return newGoTimer(ring)
	}
	go func() {
		var expiries uint64
		// This is never done, and returns when the file is closed.
		_ = poller.Read(func(fd uintptr) (done bool) {
			if _, _, errno := unix.RawSyscall(unix.SYS_READ, fd, uintptr(unsafe.Pointer(&expiries)), unsafe.Sizeof(expiries)); errno == 0 {
				ring()
			}
			return false
		})
	}()
	return t
}

func (t *kernelTimer) reset(after time.Duration) {
	// Zero would disarm it. The call fails only for a closed timer.
	setting := unix.ItimerSpec{Value: unix.NsecToTimespec(max(after, 1).Nanoseconds())}
	_, _, _ = unix.RawSyscall6(unix.SYS_TIMERFD_SETTIME, uintptr(t.fd), 0, uintptr(unsafe.Pointer(&setting)), 0, 0, 0)
}

func (t *kernelTimer) stop() {
	t.fd = -1
	_ = t.file.Close()
}
