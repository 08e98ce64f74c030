package local_test

import (
	"fmt"
	"net/netip"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/tobsvd/tobsvd/api/v1alpha1"
	"github.com/tobsvd/tobsvd/backend/provision"
	"github.com/tobsvd/tobsvd/chaos/sidecar"
	"github.com/tobsvd/tobsvd/node/clock"
	"github.com/tobsvd/tobsvd/node/loopback"
)

// pod is the two programs of a network of one, started from config files as the operator starts them.
type pod struct {
	sidecar.Client

	t                  *testing.T
	config             sidecar.Config
	validator, sidecar *program
	orders             sidecar.Orders
}

// startPod returns after tick 3.
func startPod(t *testing.T) *pod {
	// A test's own directory has too long a path for a socket.
	dir, err := os.MkdirTemp("", "")
	var ports loopback.Ports
	t.Cleanup(ports.Release)
	place := provision.Place{Socket: filepath.Join(dir, "socket"), TraceDir: dir}
	for _, address := range []*netip.AddrPort{&place.Mesh, &place.API, &place.Sidecar} {
		if err == nil {
			*address, err = ports.Reserve()
		}
	}
	if err != nil {
		t.Fatal(err)
	}
	spec, secret := v1alpha1.DefaultSpec(1), provision.NewSecret()
	spec.OpenEnded, spec.Adversary.AllowOutsideModel = true, true
	kit := provision.New("test", spec, secret)
	p := &pod{Client: sidecar.Client{URL: "http://" + place.Sidecar.String(), Token: secret.Token(), HTTP: client}, t: t, config: kit.Sidecar(0, place)}
	p.validator, p.sidecar = launchWith(t, "validator", kit.Validator(0, place)), launchWith(t, "sidecar", p.config)
	p.await("the validator", func(s sidecar.Status) bool { return s.Attached })
	p.orders = sidecar.Orders{Revision: 1, Genesis: time.Now().Add(time.Second), Spec: spec}
	p.order()
	p.await("tick 3", func(s sidecar.Status) bool { return s.Tick >= 3 })
	return p
}

func (p *pod) order() {
	p.t.Helper()
	if err := p.PutOrders(p.t.Context(), p.orders); err != nil {
		p.t.Fatal(err)
	}
}

func (p *pod) await(what string, holds func(sidecar.Status) bool) {
	p.t.Helper()
	eventually(p.t, what, func() bool {
		status, err := p.Status(p.t.Context())
		return err == nil && holds(status)
	})
}

// signalChild signals the process that is the validator, and gives its id.
func (p *pod) signalChild(signal syscall.Signal) int {
	p.t.Helper()
	children, _ := exec.Command("pgrep", "-P", strconv.Itoa(p.validator.Process.Pid)).Output()
	pid, err := strconv.Atoi(strings.TrimSpace(string(children)))
	if err == nil {
		err = syscall.Kill(pid, signal)
	}
	if err != nil {
		p.t.Fatal("signalling the validator's child, which needs pgrep:", err)
	}
	return pid
}

func TestInAPodTheNextProcessReportsAPanic(t *testing.T) {
	t.Parallel()
	p := startPod(t)
	p.signalChild(syscall.SIGABRT)
	p.await("the failure", func(s sidecar.Status) bool { return strings.Contains(s.Failure, "process failed: exit status 2") })
}

func TestARestartedSidecarCannotChangeThePastUnseen(t *testing.T) {
	t.Parallel()
	p := startPod(t)
	if err := p.sidecar.Process.Kill(); err != nil {
		t.Fatal(err)
	}
	p.sidecar.exitCode()
	launchWith(t, "sidecar", p.config)
	p.await("the new sidecar", func(s sidecar.Status) bool { return s.Attached })
	p.orders.Spec.Adversary.Sleep = []v1alpha1.Sleep{{Window: v1alpha1.Window{Validators: []int{0}, From: 3, To: 500}}}
	p.order()
	p.await("the failure", func(s sidecar.Status) bool { return strings.Contains(s.Failure, "change tick 3") })
}

func TestTheStatusShowsEveryTickAndOutlastsAStoppedValidator(t *testing.T) {
	t.Parallel()
	p := startPod(t)
	for phase := range clock.TicksPerView {
		p.await(fmt.Sprint("a tick ", phase, " into a view"), func(s sidecar.Status) bool { return s.Tick%clock.TicksPerView == phase })
	}
	pid := p.signalChild(syscall.SIGSTOP)
	defer func() { _ = syscall.Kill(pid, syscall.SIGCONT) }()
	if status, err := p.Status(t.Context()); err != nil || !status.Attached {
		t.Errorf("the status is %+v: %v", status, err)
	}
}
