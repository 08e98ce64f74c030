package sidecar_test

import (
	"context"
	"log/slog"
	"net/http"
	"net/netip"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"sync"
	"testing"
	"time"

	"github.com/tobsvd/tobsvd/api/v1alpha1"
	"github.com/tobsvd/tobsvd/backend/collect"
	"github.com/tobsvd/tobsvd/backend/provision"
	"github.com/tobsvd/tobsvd/backend/rundir"
	"github.com/tobsvd/tobsvd/chaos/plan"
	"github.com/tobsvd/tobsvd/chaos/sidecar"
	"github.com/tobsvd/tobsvd/node/daemon"
	"github.com/tobsvd/tobsvd/node/loopback"
	"github.com/tobsvd/tobsvd/node/trace"
	"github.com/tobsvd/tobsvd/verdict"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// startNetwork runs validators and sidecars in this process, each pair with a disk of its own, as pods have.
func startNetwork(t *testing.T, spec v1alpha1.Spec) (clients []sidecar.Client) {
	// A test's own directory has too long a path for a socket.
	dir, err := os.MkdirTemp("", "tobsvd-")
	must(t, err)
	var (
		ports   loopback.Ports
		running sync.WaitGroup
		peers   sidecar.Peers
	)
	t.Cleanup(func() {
		running.Wait()
		ports.Release()
		must(t, os.RemoveAll(dir))
	})
	ctx, log, secret := t.Context(), slog.New(slog.DiscardHandler), provision.NewSecret()
	kit := provision.New("test", spec, secret)
	keep := func(run func() error) {
		running.Go(func() {
			for ctx.Err() == nil {
				if err := run(); err != nil {
					t.Error(err)
					return
				}
			}
		})
	}
	for i := range spec.Validators {
		disk := filepath.Join(dir, strconv.Itoa(i))
		place := provision.Place{Socket: disk + ".sock", TraceDir: disk}
		for _, address := range []*netip.AddrPort{&place.Mesh, &place.API, &place.Sidecar} {
			*address, err = ports.Reserve()
			must(t, err)
		}
		keep(func() error { return daemon.Run(ctx, kit.Validator(i, place), log) })
		keep(func() error { return sidecar.Run(ctx, kit.Sidecar(i, place), log) })
		peers.Addresses = append(peers.Addresses, place.Mesh)
		clients = append(clients, sidecar.Client{URL: "http://" + place.Sidecar.String(), Token: secret.Token(), HTTP: http.DefaultClient})
	}
	await(t, clients, func(sidecar.Status) bool { return true })
	for _, client := range clients {
		must(t, client.PutPeers(ctx, peers))
	}
	await(t, clients, func(s sidecar.Status) bool { return s.MeshComplete })
	return clients
}

func await(t *testing.T, clients []sidecar.Client, holds func(sidecar.Status) bool) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	for _, client := range clients {
		for status, err := client.Status(ctx); err != nil || !holds(status); status, err = client.Status(ctx) {
			must(t, ctx.Err())
			time.Sleep(20 * time.Millisecond)
		}
	}
}

func TestARunningNetworkFollowsItsRevisions(t *testing.T) {
	spec := v1alpha1.DefaultSpec(5)
	spec.Views, spec.OpenEnded = 2, true
	spec.Adversary.Sleep = []v1alpha1.Sleep{
		{Window: v1alpha1.Window{Validators: []int{0}, From: 2, To: 500}, Mode: v1alpha1.Crash},
		{Window: v1alpha1.Window{Validators: []int{1}, From: 16, To: 20}},
	}
	clients := startNetwork(t, spec)
	orders := sidecar.Orders{Genesis: time.Now().Add(time.Second)}
	give := func() {
		orders.Revision, orders.Spec = orders.Revision+1, spec
		for _, client := range clients {
			must(t, client.PutOrders(t.Context(), orders))
		}
	}
	give()
	await(t, clients[:1], func(s sidecar.Status) bool { return s.State == trace.Down })
	// Wake the crashed validator, move the other's sleep to a third, corrupt a fourth, and set an end.
	spec.Adversary.Sleep[0].To, spec.Adversary.Sleep[1].Validators = 14, []int{2}
	spec.Adversary.Corrupt = []v1alpha1.Corrupt{{Validators: []int{3}, At: 22, Strategy: v1alpha1.Censor}}
	spec.Views, spec.OpenEnded = 7, false
	give()
	await(t, clients, func(s sidecar.Status) bool { return s.Finished })

	result, timelines := judge(t, spec, clients)
	if late := result.Model.SuggestedDeltaSeconds > 0 && result.Verdict == verdict.OutsideModel; !late && result.Verdict != verdict.Pass {
		t.Errorf("%s: %s", result.Verdict, result.Reason)
	}
	if want := int64(spec.Views * spec.Workload.TxPerView); result.Transactions.Submitted != want {
		t.Errorf("%d transactions were submitted, want the %d before the revised end", result.Transactions.Submitted, want)
	}
	// A busy machine may miss a tick, but never moves a fault.
	for v, pattern := range []string{`[am]{2}d{12}[rm]{4}[arm]{13}`, `[am]{31}`, `[am]{16}z{4}[am]{11}`, `[am]{22}b{9}`} {
		if !regexp.MustCompile("^" + pattern + "$").Match(timelines[v]) {
			t.Errorf("validator %d was %s, want %s", v, timelines[v], pattern)
		}
	}
}

// judge collects the traces. A timeline has the first letter of each tick's state, and z for asleep.
func judge(t *testing.T, spec v1alpha1.Spec, clients []sidecar.Client) (*verdict.Result, [][]byte) {
	dir, err := rundir.Create(t.TempDir(), v1alpha1.NewNetwork("test", spec))
	must(t, err)
	p, err := plan.New(spec, nil)
	must(t, err)
	run := rundir.NewRun("test", "local", p)
	run.Failure = ""
	must(t, dir.Describe(run, p))
	for _, client := range clients {
		must(t, collect.Traces(t.Context(), client, dir))
	}
	timelines := make([][]byte, spec.Validators)
	result, err := dir.Judge(verdict.Observer{Tick: func(tick verdict.Tick) {
		for v, state := range tick.States {
			if state == trace.Asleep {
				state = "z"
			}
			timelines[v] = append(timelines[v], state[0])
		}
	}})
	must(t, err)
	return result, timelines
}
