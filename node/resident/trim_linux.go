package resident

import (
	"fmt"
	"os"
	"strings"

	"golang.org/x/sys/unix"
)

type span struct{ from, to uintptr }

func trim() {
	binary, err := os.Executable()
	if err != nil {
		return
	}
	smaps, err := os.ReadFile("/proc/self/smaps")
	if err != nil {
		return
	}
	for _, pages := range unchanged(string(smaps), binary) {
		_, _, _ = unix.Syscall(unix.SYS_MADVISE, pages.from, pages.to-pages.from, unix.MADV_DONTNEED)
	}
}

// unchanged lists the read-only mappings of a file that have no private page, in memory or in swap. Unmapping one
// would undo a relocation or a breakpoint.
func unchanged(smaps, file string) (spans []span) {
	var (
		mapping          span
		readOnly, shared bool
	)
	for line := range strings.Lines(smaps) {
		switch fields := strings.Fields(line); {
		case len(fields) < 2:
		case !strings.HasSuffix(fields[0], ":"):
			_, err := fmt.Sscanf(fields[0], "%x-%x", &mapping.from, &mapping.to)
			readOnly, shared = err == nil && strings.HasPrefix(fields[1], "r-") && strings.HasSuffix(line, " "+file+"\n"), false
		case fields[0] == "Anonymous:":
			shared = fields[1] == "0"
		case fields[0] == "Swap:" && fields[1] == "0" && readOnly && shared:
			spans = append(spans, mapping)
		}
	}
	return spans
}
