package resident

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
)

func TestOnlyPagesThatTheFileCanGiveBackAreUnmapped(t *testing.T) {
	mapping := func(header string, anonymous, swap int) string {
		return fmt.Sprintf("%s\nRss:  64 kB\nAnonymous:  %d kB\nSwap:  %d kB\nSwapPss:  0 kB\nVmFlags: rd mr\n", header, anonymous, swap)
	}
	smaps := mapping("1000-2000 r-xp 00000000 fe:00 7    /opt/my bin/tobsvd", 0, 0) +
		mapping("2000-3000 r--p 00001000 fe:00 7    /opt/my bin/tobsvd", 0, 0) +
		mapping("3000-4000 r--p 00002000 fe:00 7    /opt/my bin/tobsvd", 4, 0) +
		mapping("4000-5000 r--p 00003000 fe:00 7    /opt/my bin/tobsvd", 0, 4) +
		mapping("5000-6000 rw-p 00004000 fe:00 7    /opt/my bin/tobsvd", 0, 0) +
		mapping("6000-7000 r--p 00000000 fe:00 8    /opt/my bin/tobsvd.old", 0, 0) +
		mapping("7000-8000 r--p 00000000 00:00 0 ", 0, 0) +
		"8000-9000 r--p 00005000 fe:00 7    /opt/my bin/tobsvd\nSwap:  0 kB\n"
	if got, want := unchanged(smaps, "/opt/my bin/tobsvd"), []span{{0x1000, 0x2000}, {0x2000, 0x3000}}; !slices.Equal(got, want) {
		t.Errorf("got %x, want %x", got, want)
	}
}

func TestThisBinaryHasPagesToUnmapAndRunsOnWithoutThem(t *testing.T) {
	binary, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	Trim()
	smaps, err := os.ReadFile("/proc/self/smaps")
	if err != nil || !strings.Contains(string(smaps), "Swap:") {
		t.Skip("this system does not describe mappings")
	}
	if len(unchanged(string(smaps), binary)) == 0 {
		t.Errorf("no mapping of %s was found in:\n%s", binary, smaps)
	}
}
