// Package chaosmesh has Chaos Mesh inject the faults of spec.chaosMesh, and reads back when each held.
// It is the only package that imports Chaos Mesh's API.
//
// It keeps no state: the objects are the record, and they stay until their network is deleted. It only ever creates
// and reads them, so Chaos Mesh's finalizer is left to lift a fault before its object goes.
package chaosmesh

import (
	"context"
	"fmt"
	"strings"
	"time"

	chaos "github.com/chaos-mesh/chaos-mesh/api/v1alpha1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"k8s.io/apimachinery/pkg/api/meta"
	"k8s.io/apimachinery/pkg/runtime"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/tobsvd/tobsvd/api/v1alpha1"
	"github.com/tobsvd/tobsvd/node/trace"
)

// pollInterval is how often a fault is looked at while it is expected to change.
const pollInterval = time.Second

// AddToScheme adds Chaos Mesh's types to a scheme. That needs no Chaos Mesh in the cluster.
func AddToScheme(scheme *runtime.Scheme) error { return chaos.AddToScheme(scheme) }

// Injector creates and watches the faults of networks.
type Injector struct {
	// Reader must have no cache, which would wait for ever on the kinds of a missing Chaos Mesh.
	Reader client.Reader
	Writer client.Writer
}

// Run is a network with a valid spec, and how far it has come.
type Run struct {
	Network *v1alpha1.TobsvdNetwork
	// PodName names a validator's pod, and Container the validator's container in it.
	PodName   func(validator int) string
	Container string
	// Labels go on each object.
	Labels map[string]string
	// Genesis is zero until the run has one.
	Genesis time.Time
	// Ended says that the last tick is past. Nothing more is created.
	Ended bool
}

// Outcome is what one pass found.
type Outcome struct {
	// Injections has an entry for each fault, in the order of the spec.
	Injections []trace.Injection
	// Failure says why the run cannot be what its spec asks for. It is empty if nothing is known to be wrong.
	Failure string
	// Wait is the time until the next pass is due. It is zero if none is.
	Wait time.Duration
}

// Step is one pass. Before genesis it only checks that Chaos Mesh would accept each fault. From then on it creates
// those that are due. An error may be passing: try again. A network without such faults costs no request.
func (in Injector) Step(ctx context.Context, run Run, now time.Time) (Outcome, error) {
	var outcome Outcome
	for index := range run.Network.Spec.ChaosMesh {
		f := fault{run: run, ChaosMeshFault: &run.Network.Spec.ChaosMesh[index], index: index}
		seen, err := in.step(ctx, f, now)
		if err != nil {
			return Outcome{}, fmt.Errorf("%s: %w", f, err)
		}
		outcome.Injections = append(outcome.Injections, trace.Injection{
			Name: f.name(), Kind: f.kind(), Validators: f.Validators, From: f.From, To: f.To, Began: seen.began, Ended: seen.ended,
		})
		if outcome.Failure == "" && seen.failure != "" {
			outcome.Failure = fmt.Sprintf("%s %s", f, seen.failure)
		}
		if seen.wait > 0 && (outcome.Wait == 0 || seen.wait < outcome.Wait) {
			outcome.Wait = seen.wait
		}
	}
	return outcome, nil
}

// sighting is what one pass found of one fault.
type sighting struct {
	began, ended time.Time
	failure      string
	wait         time.Duration
}

func (in Injector) step(ctx context.Context, f fault, now time.Time) (sighting, error) {
	switch {
	case f.run.Genesis.IsZero() && f.run.Ended:
		return sighting{}, nil
	case f.run.Genesis.IsZero():
		return refusal(in.Writer.Create(ctx, f.object(time.Duration(f.To-f.From)*f.delta()), client.DryRunAll))
	case now.Before(f.start()) && f.run.Ended:
		return sighting{failure: "was never injected: the run ended before it was due"}, nil
	case now.Before(f.start()):
		return sighting{wait: f.start().Sub(now)}, nil
	}

	found := f.empty()
	err := in.Reader.Get(ctx, client.ObjectKey{Namespace: f.run.Network.Namespace, Name: f.name()}, found)
	switch {
	case err == nil:
		return f.sight(found, now), nil
	case !apierrors.IsNotFound(err):
		return refusal(err)
	case f.run.Ended || !now.Before(f.end()):
		return sighting{failure: "is not known to have been injected: its object was not created in time, or was deleted"}, nil
	}
	// Chaos Mesh counts a duration from the creation timestamp, which is cut to a whole second.
	err = in.Writer.Create(ctx, f.object(f.end().Sub(now.Truncate(time.Second))))
	if client.IgnoreAlreadyExists(err) != nil {
		return refusal(err)
	}
	return sighting{wait: pollInterval}, nil
}

// refusal turns the errors that another try would not mend into a failure.
func refusal(err error) (sighting, error) {
	switch {
	// A client that has seen the kind before is told that its path is gone.
	case meta.IsNoMatchError(err), apierrors.IsNotFound(err):
		return sighting{failure: "needs Chaos Mesh, which is not installed in this cluster: install it, or remove spec.chaosMesh"}, nil
	case apierrors.IsInternalError(err) && strings.Contains(err.Error(), "failed calling webhook"):
		return sighting{failure: fmt.Sprintf("needs Chaos Mesh, whose controller manager does not answer: %v", err)}, nil
	case apierrors.IsForbidden(err), apierrors.IsInvalid(err), apierrors.IsBadRequest(err):
		return sighting{failure: fmt.Sprintf("was refused: %v", err)}, nil
	}
	return sighting{}, err
}
