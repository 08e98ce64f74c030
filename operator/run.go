package operator

import (
	"context"
	"crypto/sha256"
	"fmt"
	"math"
	"reflect"
	"slices"
	"time"

	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/types"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/tobsvd/tobsvd/api/v1alpha1"
	"github.com/tobsvd/tobsvd/backend"
	"github.com/tobsvd/tobsvd/backend/provision"
	"github.com/tobsvd/tobsvd/backend/rundir"
	"github.com/tobsvd/tobsvd/chaos/plan"
	"github.com/tobsvd/tobsvd/node/clock"
	"github.com/tobsvd/tobsvd/node/trace"
	"github.com/tobsvd/tobsvd/operator/objects"
	"github.com/tobsvd/tobsvd/operator/steering"
	"github.com/tobsvd/tobsvd/operator/store"
)

// run is what the operator keeps of a network between passes. All of it can be worked out again.
type run struct {
	key store.Key
	// firstSeen is when this process first looked at the network.
	firstSeen time.Time
	secret    provision.Secret
	kit       *provision.Kit
	// isolated says that the NetworkPolicy is there.
	isolated bool
	dir      *rundir.Dir
	// first is the plan at the start, and plan the one that the amendments in the status give.
	first, plan *plan.Plan
	// described is what the run directory was last told, and describedPlan the plan that went with it.
	described     trace.Run
	describedPlan *plan.Plan
	injections    []trace.Injection
	history       *history
	refusal       *refusal
	// kept says that there is no more to do for the traces of a finished run.
	kept bool
}

// recall gives what is kept of a network, and clears away an earlier network of the same name.
func (r *reconciler) recall(network *v1alpha1.TobsvdNetwork) (*run, error) {
	name, key := client.ObjectKeyFromObject(network), store.KeyOf(network)
	r.mutex.Lock()
	kept := r.runs[name]
	r.mutex.Unlock()
	if kept != nil && kept.key == key {
		return kept, nil
	}
	if err := r.forget(name, key); err != nil {
		return nil, err
	}
	kept = &run{key: key, firstSeen: r.clock.Now()}
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.runs[name] = kept
	return kept, nil
}

// forget drops the memory, the series and the run directories of a name, but for the directory to keep.
func (r *reconciler) forget(name types.NamespacedName, keep store.Key) error {
	r.mutex.Lock()
	delete(r.runs, name)
	r.mutex.Unlock()
	r.metrics.Delete(name.Namespace, name.Name)
	return r.store.Prune(name, keep)
}

// undo drops what rests on decisions that are not in the status.
func (r *run) undo() { r.plan, r.kept = nil, false }

// admit takes a new network up, or refuses it before anything is made.
func (p *pass) admit() {
	adversary := &p.network.Spec.Adversary
	p.status.Start = &v1alpha1.Start{Time: metav1.NewTime(p.began), Sleeps: len(adversary.Sleep), Corruptions: len(adversary.Corrupt)}
	var err error
	if p.first, err = steering.First(p.network.Spec, *p.status.Start); err != nil {
		p.enter(v1alpha1.PhaseRefused, err.Error())
		p.setCondition(v1alpha1.ConditionFinished, true, string(v1alpha1.PhaseRefused), err.Error())
		p.setCondition(v1alpha1.ConditionPassed, false, string(v1alpha1.PhaseRefused), err.Error())
		p.status.CompletionTime = new(metav1.NewTime(p.began))
		return
	}
	p.enter(v1alpha1.PhaseStarting, "making the pods")
}

// prepare makes sure of the plan, the secret and the run directory.
func (p *pass) prepare(ctx context.Context) error {
	if err := p.replan(); err != nil {
		return err
	}
	if p.secret == nil {
		if err := p.loadSecret(ctx); err != nil {
			return err
		}
	}
	if p.dir == nil {
		dir, err := p.store.Open(p.network, p.secret.Token(), p.description(rundir.Unfinished), p.plan)
		if err != nil {
			return failf("the operator cannot store the traces: %v", err)
		}
		p.dir = dir
	}
	p.status.Traces = &v1alpha1.TraceLocation{
		Namespace: p.options.PodNamespace, Pod: p.options.PodName, Port: p.options.TracesPort, Secret: objects.RunName(p.network),
	}
	return nil
}

func (p *pass) replan() (err error) {
	if p.first == nil {
		p.first, err = steering.First(p.network.Spec, *p.status.Start)
	}
	if err == nil && p.plan == nil {
		p.plan, err = steering.Replay(p.first, p.status.Amendments)
	}
	if err != nil {
		return failf("the operator cannot rebuild the plan: %v", err)
	}
	return nil
}

func (p *pass) loadSecret(ctx context.Context) error {
	name, stored := objects.RunName(p.network), &corev1.Secret{}
	err := p.live.Get(ctx, client.ObjectKey{Namespace: p.network.Namespace, Name: name}, stored)
	switch {
	case apierrors.IsNotFound(err) && p.status.Traces != nil:
		return failf("the run's Secret %s was deleted, and the sidecars cannot be reached without it", name)
	case apierrors.IsNotFound(err) && !p.status.Phase.Over():
		stored = objects.RunSecret(p.network, provision.NewSecret())
		err = p.client.Create(ctx, stored)
	}
	if err != nil {
		return blocked{fmt.Errorf("the Secret %s cannot be made: %w", name, err)}
	}
	if !metav1.IsControlledBy(stored, p.network) || len(stored.Data[objects.SecretKey]) != sha256.Size {
		return failf("the Secret %s is not this network's", name)
	}
	p.secret = stored.Data[objects.SecretKey]
	return nil
}

// description is the run as the judge must see it.
func (p *pass) description(failure string) trace.Run {
	described := rundir.NewRun(p.network.Name, backend.Kubernetes, p.plan)
	described.Failure, described.Injections = failure, p.injections
	described.Notes = slices.Concat(p.first.Notes, steering.Notes(p.status.Amendments))
	if p.status.Orders != nil {
		described.Genesis = p.genesis()
	}
	if p.plan.Spec.OpenEnded {
		// It has as many views as cover the ticks so far.
		described.Views = p.network.Spec.Views
		if p.status.Orders != nil {
			described.Views = min(v1alpha1.MaxViews, max(described.Views, clock.View(p.tickAt(p.clock.Now()))+1))
		}
	}
	return described
}

// describe keeps the run directory fit to be fetched while the run goes.
func (p *pass) describe() error {
	described := p.description(rundir.Unfinished)
	if p.describedPlan == p.plan && reflect.DeepEqual(described, p.described) {
		return nil
	}
	if err := p.dir.Describe(described, p.plan); err != nil {
		return failf("the operator cannot store the traces: %v", err)
	}
	p.described, p.describedPlan = described, p.plan
	return nil
}

func (p *pass) delta() time.Duration { return p.network.Spec.Delta.Duration }

func (p *pass) genesis() time.Time { return p.status.Orders.Genesis.UTC() }

func (p *pass) tickAt(t time.Time) int { return clock.Since(t.Sub(p.genesis()), p.delta()).Tick() }

// timeOf is the time of a tick, or a far time for a tick that lies beyond what a Duration holds.
func (p *pass) timeOf(tick int) time.Time {
	return p.genesis().Add(time.Duration(min(int64(tick), math.MaxInt64/int64(p.delta()))) * p.delta())
}

// ticksIn is the fewest ticks that last as long as a span.
func (p *pass) ticksIn(span time.Duration) int { return int((span + p.delta() - 1) / p.delta()) }

// overdue says whether a deadline has passed. An operator that has only just started gets some time of its own first.
func (p *pass) overdue(from time.Time, allowed time.Duration) bool {
	const afterRestart = 30 * time.Second
	return p.began.After(from.Add(allowed)) && p.began.After(p.firstSeen.Add(min(allowed, afterRestart)))
}
