package tracefile

import (
	"bytes"
	"os"
)

// Trim cuts off the unfinished line that a killed writer or a full disk leaves, and returns the size that remains.
func Trim(file *os.File) (int64, error) {
	info, err := file.Stat()
	if err != nil {
		return 0, err
	}
	size := info.Size()
	var window [4096]byte
	for size > 0 {
		tail := window[:min(size, int64(len(window)))]
		size -= int64(len(tail))
		if _, err := file.ReadAt(tail, size); err != nil {
			return 0, err
		}
		if end := bytes.LastIndexByte(tail, '\n'); end >= 0 {
			size += int64(end + 1)
			break
		}
	}
	if size == info.Size() {
		return size, nil
	}
	return size, file.Truncate(size)
}
