package kubernetes

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/yaml"

	"github.com/tobsvd/tobsvd/api/v1alpha1"
	"github.com/tobsvd/tobsvd/backend/rundir"
	"github.com/tobsvd/tobsvd/chaos/sidecar"
	"github.com/tobsvd/tobsvd/operator/objects"
	"github.com/tobsvd/tobsvd/operator/store"
)

// fetchPatience covers the start of a new operator, its election, and its copying of the traces.
const fetchPatience = time.Minute

// CheckFetch says why a network has no traces to fetch, if it has none.
func CheckFetch(network *v1alpha1.TobsvdNetwork) error {
	status := &network.Status
	if stored := meta.FindStatusCondition(status.Conditions, v1alpha1.ConditionTracesStored); stored != nil && stored.Status != metav1.ConditionTrue {
		return fmt.Errorf("the operator does not hold the traces of %s: %s", network.Name, stored.Message)
	}
	if status.Traces == nil {
		return fmt.Errorf("%s has not started, so it has no traces", network.Name)
	}
	return nil
}

// Fetch copies a network's spec and traces into a run directory. Those of a run that still goes read as Incomplete.
func (c *Cluster) Fetch(ctx context.Context, network *v1alpha1.TobsvdNetwork, dir *rundir.Dir) error {
	for deadline := time.Now().Add(fetchPatience); ; {
		if err := CheckFetch(network); err != nil {
			return err
		}
		err := c.download(ctx, network, dir)
		if err == nil {
			return writeNetwork(dir, network)
		}
		if apierrors.IsForbidden(err) || time.Now().After(deadline) || pause(ctx, time.Second) != nil {
			return fmt.Errorf("fetching the traces from the operator's pod %s/%s: %w", network.Status.Traces.Namespace, network.Status.Traces.Pod, err)
		}
		// The operator may have moved.
		latest, err := c.Get(ctx, network.Name)
		if err == nil && latest.UID == network.UID {
			network = latest
		}
	}
}

// statusFile keeps what the traces do not say: the answers to requests, and the sleep that was withheld.
const statusFile = "status.yaml"

// writeNetwork stores the status last, so that a failure leaves nothing that Discard would miss.
func writeNetwork(dir *rundir.Dir, network *v1alpha1.TobsvdNetwork) error {
	if err := dir.WriteSpec(network); err != nil {
		return err
	}
	text, err := yaml.Marshal(network.Status)
	if err != nil {
		return err
	}
	return dir.Write(statusFile, func(w io.Writer) error {
		_, err := w.Write(text)
		return err
	})
}

func (c *Cluster) download(ctx context.Context, network *v1alpha1.TobsvdNetwork, dir *rundir.Dir) error {
	place := network.Status.Traces
	secret, err := c.core.Secrets(network.Namespace).Get(ctx, place.Secret, metav1.GetOptions{})
	if err != nil {
		return err
	}
	archive, err := c.core.RESTClient().Get().
		Namespace(place.Namespace).Resource("pods").Name(fmt.Sprintf("%s:%d", place.Pod, place.Port)).SubResource("proxy").
		Suffix(store.KeyOf(network).Route()).
		SetHeader(sidecar.TokenHeader, string(secret.Data[objects.TokenKey])).
		Stream(ctx)
	if err != nil {
		return err
	}
	if err := errors.Join(store.Unpack(archive, dir), archive.Close()); err != nil {
		return err
	}
	run, err := dir.ReadRun()
	if err == nil && network.Status.Phase == v1alpha1.PhaseFinished && run.Failure == rundir.Unfinished {
		return errors.New("it is still copying them from the validators")
	}
	return err
}
