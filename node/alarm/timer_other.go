//go:build !linux

package alarm

func newKernelTimer(ring func()) timer { return newGoTimer(ring) }
