package kubernetes

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/tobsvd/tobsvd/api/v1alpha1"
	"github.com/tobsvd/tobsvd/backend"
	"github.com/tobsvd/tobsvd/backend/rundir"
	"github.com/tobsvd/tobsvd/internal/prettyjson"
)

const (
	// partingTimeout is how long a run that was interrupted may take to fetch its traces, and then to delete its network.
	partingTimeout = 20 * time.Second
	interrupted    = "the run was interrupted"
)

// Run applies the job's network, follows it to its end, fetches its traces, and deletes it. If the context ends
// first, the traces so far are kept as an incomplete run.
func Run(ctx context.Context, job backend.Job, flags *Flags) error {
	where := *flags
	if own := job.Network.Namespace; own != "" && where.Namespace != "" && own != where.Namespace {
		return backend.Refusal{Err: fmt.Errorf("metadata.namespace is %s, and --namespace is %s: give one of them", own, where.Namespace)}
	}
	where.Namespace = cmp.Or(where.Namespace, job.Network.Namespace)
	cluster, err := where.Connect()
	if err != nil {
		return err
	}
	if err := describe(job, rundir.Unfinished); err != nil {
		return err
	}
	job.Report(backend.Progress{Stage: "applying the network"})
	// Once it is asked for, the network may exist, so the answer is awaited even after an interrupt.
	network, err := cluster.create(context.WithoutCancel(ctx), job.Network)
	if _, refused := errors.AsType[backend.Refusal](err); refused {
		return err
	} else if err != nil {
		return describe(job, err.Error())
	}

	network, err = cluster.Follow(ctx, network, func(latest *v1alpha1.TobsvdNetwork) bool {
		job.Report(progress(latest))
		return latest.Status.Phase.Over()
	})
	fetched, err := cluster.conclude(ctx, job, network, err)
	if fetched && !flags.Keep {
		cluster.remove(ctx, job, network)
	}
	return err
}

// create gives the network a suffix if its name is taken, so that two runs of one spec do not collide.
func (c *Cluster) create(ctx context.Context, wanted *v1alpha1.TobsvdNetwork) (*v1alpha1.TobsvdNetwork, error) {
	network := v1alpha1.NewNetwork(cmp.Or(wanted.Name, "network"), *wanted.Spec.DeepCopy())
	network.Namespace, network.Labels, network.Annotations = c.namespace, wanted.Labels, wanted.Annotations
	err := c.client.Create(ctx, network)
	if apierrors.IsAlreadyExists(err) {
		network.Name, network.GenerateName = "", network.Name+"-"
		err = c.client.Create(ctx, network)
	}
	if err != nil {
		return nil, explain("applying the network", err)
	}
	return network, nil
}

func progress(network *v1alpha1.TobsvdNetwork) backend.Progress {
	status := &network.Status
	if p := status.Progress; p != nil && status.Phase == v1alpha1.PhaseRunning {
		return backend.Progress{View: p.View, Views: p.Views, Awake: p.Awake, Corrupt: p.Corrupt, Decided: p.Decided}
	}
	stages := map[v1alpha1.Phase]string{
		"": "waiting for the operator", v1alpha1.PhaseRunning: "waiting for genesis",
		v1alpha1.PhaseCollecting: "collecting the last traces", v1alpha1.PhaseFinished: "fetching the traces",
	}
	return backend.Progress{Stage: network.Name + ": " + cmp.Or(stages[status.Phase], status.Message)}
}

// conclude fills the run directory once following has ended, for the given cause if the run has not. It says whether
// the cluster holds nothing that the directory lacks.
func (c *Cluster) conclude(ctx context.Context, job backend.Job, network *v1alpha1.TobsvdNetwork, cause error) (bool, error) {
	status := &network.Status
	if status.Phase == v1alpha1.PhaseRefused {
		return true, backend.Refusal{Err: fmt.Errorf("the operator refused the spec: %s", status.Message)}
	}
	failure := status.Failure
	if ctx.Err() != nil && cause != nil {
		failure = interrupted
	} else if cause != nil {
		failure = cause.Error()
	}
	if status.Orders == nil || errors.Is(cause, errDeleted) {
		return true, describe(job, failure)
	}

	// An interrupt leaves the transfer some time, whether it came before it or comes during it.
	fetching, cancel := context.WithCancel(context.WithoutCancel(ctx))
	defer cancel()
	defer context.AfterFunc(ctx, func() { time.AfterFunc(partingTimeout, cancel) })()
	if err := c.Fetch(fetching, network, job.Dir); err != nil {
		note := fmt.Sprintf("%v; the network %s/%s is left in the cluster, for `tobsvd fetch`", err, network.Namespace, network.Name)
		if failure != "" {
			note = failure + "; " + note
		}
		return false, describe(job, note)
	}
	if cause == nil {
		return true, nil
	}
	return true, explainUnfinished(job.Dir, failure)
}

func (c *Cluster) remove(ctx context.Context, job backend.Job, network *v1alpha1.TobsvdNetwork) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), partingTimeout)
	defer cancel()
	err := c.client.Delete(ctx, network, client.Preconditions{UID: &network.UID}, client.PropagationPolicy(metav1.DeletePropagationBackground))
	if err != nil && !apierrors.IsNotFound(err) && !apierrors.IsConflict(err) {
		// The run itself is whole, so its verdict stands.
		job.Report(backend.Progress{Stage: fmt.Sprintf("the network %s could not be deleted: %v", network.Name, err)})
	}
}

// describe records a run of which no traces were fetched.
func describe(job backend.Job, failure string) error {
	run := rundir.NewRun(job.Network.Name, backend.Kubernetes, job.Plan)
	run.Failure = failure
	return job.Dir.Describe(run, job.Plan)
}

// explainUnfinished says why the fetched traces end early, unless the run finished after all.
func explainUnfinished(dir *rundir.Dir, failure string) error {
	run, err := dir.ReadRun()
	if err != nil || run.Failure != rundir.Unfinished {
		return err
	}
	run.Failure = failure
	return dir.Write(rundir.RunFile, func(w io.Writer) error { return prettyjson.Write(w, &run) })
}
