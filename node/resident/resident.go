// Package resident keeps a process's resident set to the part of the binary that it uses.
//
// One binary is also the operator and the CLI, so every process starts by initialising their Kubernetes packages. That
// maps most of the file, of which a validator or a sidecar never reads the greater part again.
package resident

// Trim unmaps the binary's unchanged pages on Linux, and does nothing elsewhere. Those still needed come back from the
// page cache. It is for the start of a long-lived process, and failing costs only the saving.
func Trim() { trim() }
