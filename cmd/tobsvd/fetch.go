package main

import (
	"errors"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/tobsvd/tobsvd/backend/kubernetes"
	"github.com/tobsvd/tobsvd/backend/rundir"
	"github.com/tobsvd/tobsvd/backend/runner"
)

func init() { commands = append(commands, newFetchCommand) }

func newFetchCommand() *cobra.Command {
	var where kubernetes.Flags
	var results resultFlags
	var out string
	cmd := &cobra.Command{
		Use:   "fetch NAME",
		Short: "Bring the run directory of a network on Kubernetes, and judge it",
		Long: "Bring the spec and the traces of a network on Kubernetes, judge them, and write result.json and report.html.\n" +
			"A network that is still running gives what it has so far, as Incomplete.\n\n" + exitCodesHelp,
		Example: "  tobsvd fetch example --out runs/example",
		Args:    arguments(1, "a network's name"),
		RunE: func(cmd *cobra.Command, args []string) error {
			cluster, network, err := findNetwork(cmd, &where, args[0])
			if err != nil {
				return err
			}
			if err := kubernetes.CheckFetch(network); err != nil {
				return failed(err)
			}
			if out == "" {
				if out, err = runner.NewDirectory(runsDirectory, network.Name, time.Now()); err != nil {
					return err
				}
			}
			dir, err := rundir.Create(out, network)
			if err != nil {
				return err
			}
			if err := cluster.Fetch(cmd.Context(), network, dir); err != nil {
				// The directory was empty, and is left so for the next try.
				return failed(errors.Join(err, os.RemoveAll(dir.Path(rundir.TracesDir)), os.Remove(dir.Path(rundir.SpecFile))))
			}
			return results.judge(cmd, dir)
		},
	}
	where.AddClusterTo(cmd.Flags())
	results.addTo(cmd)
	cmd.Flags().StringVar(&out, "out", "", "write to `DIR` (default: a new directory under "+runsDirectory+"/)")
	return cmd
}
