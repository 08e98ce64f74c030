package main

import (
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/tobsvd/tobsvd/backend"
	"github.com/tobsvd/tobsvd/backend/local"
	"github.com/tobsvd/tobsvd/backend/runner"
)

// runsDirectory is where a run or a sweep goes when no directory is named.
const runsDirectory = "runs"

// backendFlags says where a verb runs a network, and what it keeps.
type backendFlags struct {
	name, out          string
	fastCrypto, traces bool
}

func (f *backendFlags) addTo(cmd *cobra.Command, initial string, traces bool) {
	choiceFlag(cmd, &f.name, "backend", "", "where to run", initial, backend.Local, backend.Sim, backend.Kubernetes)
	cmd.Flags().StringVar(&f.out, "out", "", "write to `DIR` (default: a new directory under "+runsDirectory+"/)")
	cmd.Flags().BoolVar(&f.fastCrypto, "fast-crypto", false, "in the simulator, swap signatures and the VRF for a keyed hash; the leaders differ")
	cmd.Flags().BoolVar(&f.traces, "traces", traces, "keep the simulator's traces; the other backends always do")
}

func (f *backendFlags) options(cmd *cobra.Command) runner.Options {
	options := runner.Options{Backend: f.name, FastCrypto: f.fastCrypto}
	options.NoTraces = !f.traces && (f.name == backend.Sim || cmd.Flags().Changed("traces"))
	if f.name == backend.Local {
		options.Launch = local.Run
	}
	return options
}

// directory is the one that was named, or else a new one.
func (f *backendFlags) directory(name string) (string, error) {
	if f.out != "" {
		return f.out, nil
	}
	path, err := runner.NewDirectory(runsDirectory, name, time.Now())
	if runner.DiskFull(err) {
		return "", failed(err)
	}
	return path, err
}

// giveBack removes the directory of a run that was refused, if it was made for that run and is still empty.
func (f *backendFlags) giveBack(path string) {
	if f.out == "" {
		_ = os.Remove(path)
	}
}
