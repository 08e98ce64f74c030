package operator

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/tobsvd/tobsvd/api/v1alpha1"
	"github.com/tobsvd/tobsvd/operator/objects"
)

// collectDeadline is how long after the last tick the last traces may take.
const collectDeadline = time.Minute

// drive is a pass between genesis and the verdict.
func (p *pass) drive(ctx context.Context) error {
	behind := false
	for i := range p.members {
		m := &p.members[i]
		if m.status.Failure != "" {
			return failf("pod %s cannot record the run: %s", m.pod.Name, m.status.Failure)
		}
		behind = behind || errors.Is(m.uncollected, context.DeadlineExceeded) && p.history == nil
	}
	if end := p.timeOf(p.plan.LastTick); p.began.After(end) && !p.revising() {
		return p.collectLast(ctx, end)
	} else if !p.began.After(end) {
		p.again(end.Sub(p.began) + soon)
	}
	podsErr := p.makePods(ctx)
	if err := p.inject(ctx, false); err != nil {
		return err
	}
	if behind {
		p.enter(v1alpha1.PhaseRunning, "copying the traces so far")
		p.again(soon)
		return nil
	}
	if err := p.follow(p.settled()); err != nil {
		return err
	}
	out := p.out()
	p.reportOutages(out, podsErr)
	if err := p.steer(out); err != nil {
		return err
	}
	p.enter(v1alpha1.PhaseRunning, p.summary())
	return p.describe()
}

// revising says that the latest revision is still on its way to a sidecar that can take it.
func (p *pass) revising() bool {
	_, lacking := p.holders()
	return p.status.Orders.Delivered < p.status.Orders.Revision && lacking > 0
}

func (p *pass) summary() string {
	if p.status.Progress == nil {
		return "the mesh is complete, and genesis is set"
	}
	return fmt.Sprintf("%d blocks are decided", p.status.Progress.Decided)
}

// collectLast waits for every pod's traces to be whole. A pod that is gone leaves a gap, which the judge reports.
func (p *pass) collectLast(ctx context.Context, end time.Time) error {
	for i := range p.members {
		m := &p.members[i]
		cause := incomplete(m)
		if cause == "" {
			continue
		}
		cause = fmt.Sprintf("pod %s %s", objects.PodName(p.network, m.validator), cause)
		if p.overdue(end, collectDeadline+4*p.delta()) {
			return failure("the last traces could not be collected: " + cause)
		}
		p.enter(v1alpha1.PhaseCollecting, cause)
		p.again(meshInterval)
		return nil
	}
	return p.finish(ctx, "")
}

// incomplete says why a pod may hold traces that the operator lacks. It is empty if it holds none.
func incomplete(m *member) string {
	switch {
	case !m.address.IsValid():
		return ""
	case m.sidecar == nil:
		return fmt.Sprintf("has a sidecar that does not answer: %v", m.silence)
	case m.uncollected != nil:
		return fmt.Sprintf("has traces that are not copied yet: %v", m.uncollected)
	case !m.status.Finished:
		return "has yet to record the last tick"
	}
	return ""
}
