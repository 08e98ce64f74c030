package operator

import (
	"context"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/tobsvd/tobsvd/api/v1alpha1"
	"github.com/tobsvd/tobsvd/chaos/chaosmesh"
	"github.com/tobsvd/tobsvd/operator/objects"
)

// inject has Chaos Mesh apply the faults that are due, and records when each held. Before genesis it only asks
// whether Chaos Mesh would take them, so that a cluster without it fails before any pod is made.
func (p *pass) inject(ctx context.Context, ended bool) error {
	run := chaosmesh.Run{
		Network: p.network, Labels: objects.Labels(p.network), Container: objects.ValidatorContainer, Ended: ended,
		PodName: func(validator int) string { return objects.PodName(p.network, validator) },
	}
	if orders := p.status.Orders; orders != nil && orders.Delivered > 0 {
		run.Genesis = p.genesis()
	}
	outcome, err := chaosmesh.Injector{Reader: p.live, Writer: p.client}.Step(ctx, run, p.clock.Now())
	if err != nil {
		return err
	}
	p.injections, p.status.Injections = outcome.Injections, nil
	for _, seen := range outcome.Injections {
		p.status.Injections = append(p.status.Injections, v1alpha1.Injection{Name: seen.Name, Began: moment(seen.Began), Ended: moment(seen.Ended)})
	}
	if outcome.Wait > 0 && !ended {
		p.again(outcome.Wait)
	}
	if outcome.Failure != "" {
		return failure(outcome.Failure)
	}
	return nil
}

func moment(t time.Time) *metav1.MicroTime {
	if t.IsZero() {
		return nil
	}
	return new(metav1.NewMicroTime(t))
}
