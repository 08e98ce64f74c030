package chaosmesh_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	chaos "github.com/chaos-mesh/chaos-mesh/api/v1alpha1"
	admissionv1 "k8s.io/api/admissionregistration/v1"
	rbacv1 "k8s.io/api/rbac/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/types"
	"k8s.io/apimachinery/pkg/util/uuid"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/envtest"

	"github.com/tobsvd/tobsvd/api/v1alpha1"
	"github.com/tobsvd/tobsvd/chaos/chaosmesh"
	"github.com/tobsvd/tobsvd/internal/testcluster"
)

const crds = "testdata/crds.yaml"

// genesis lies between two whole seconds, as a real one does. With Δ = 1 s, tick k is k s later.
var genesis = time.Date(2030, 1, 1, 0, 0, 0, 400e6, time.UTC)

func tick(k int) time.Time { return genesis.Add(time.Duration(k) * time.Second) }

// rig is an API server, and an injector that has only the rights that the chart gives the operator.
type rig struct {
	admin    client.Client
	injector chaosmesh.Injector
}

func TestOnAnAPIServer(t *testing.T) {
	cluster := testcluster.Start(t)
	must(t, chaosmesh.AddToScheme(cluster.Client.Scheme()))
	user, err := cluster.AddUser(envtest.User{Name: "operator"}, nil)
	must(t, err)
	operator, err := client.New(user.Config(), client.Options{Scheme: cluster.Client.Scheme()})
	must(t, err)
	r := rig{cluster.Client, chaosmesh.Injector{Reader: operator, Writer: operator}}

	t.Run("without Chaos Mesh", func(t *testing.T) { r.awaitPreflight(t, "needs Chaos Mesh, which is not installed") })
	_, err = envtest.InstallCRDs(cluster.Config, envtest.CRDInstallOptions{Paths: []string{crds}, ErrorIfPathMissing: true, MaxTime: time.Minute})
	must(t, err)
	t.Run("without rights", func(t *testing.T) { r.awaitPreflight(t, "is forbidden") })
	r.grantRights(t)
	r.awaitPreflight(t, "")

	t.Run("objects", r.testObjects)
	t.Run("life of a fault", r.testLife)
	t.Run("faults that never hold", r.testFailures)
	t.Run("a kill", r.testKill)
	t.Run("without a controller manager", r.testDeadWebhook)
}

func TestANetworkWithoutFaultsMakesNoRequest(t *testing.T) {
	outcome, err := chaosmesh.Injector{}.Step(t.Context(), newRun(), tick(3))
	if err != nil || outcome.Failure != "" || outcome.Wait != 0 || len(outcome.Injections) != 0 {
		t.Errorf("got %+v, %v", outcome, err)
	}
}

func TestCRDsAreOfThePinnedModule(t *testing.T) {
	generated, err := os.ReadFile(crds)
	must(t, err)
	goMod, err := os.ReadFile(filepath.Join(testcluster.Root(), "go.mod"))
	must(t, err)
	header, _, _ := strings.Cut(string(generated), "\n")
	if _, module, found := strings.Cut(header, " from "); !found || !strings.Contains(string(goMod), module+"\n") {
		t.Errorf("%s begins %q, but go.mod pins another version: run `make chaosmesh-crds`", crds, header)
	}
}

func (r rig) grantRights(t *testing.T) {
	meta := metav1.ObjectMeta{Name: "operator", Namespace: "default"}
	must(t, r.admin.Create(t.Context(), &rbacv1.Role{ObjectMeta: meta, Rules: []rbacv1.PolicyRule{{
		APIGroups: []string{"chaos-mesh.org"}, Resources: []string{"networkchaos", "podchaos", "stresschaos", "timechaos"}, Verbs: []string{"get", "create"},
	}}}))
	must(t, r.admin.Create(t.Context(), &rbacv1.RoleBinding{
		ObjectMeta: meta, RoleRef: rbacv1.RoleRef{Kind: "Role", Name: meta.Name}, Subjects: []rbacv1.Subject{{Kind: "User", Name: "operator"}},
	}))
}

func (r rig) testDeadWebhook(t *testing.T) {
	gone := httptest.NewTLSServer(http.NotFoundHandler())
	t.Cleanup(gone.Close)
	must(t, r.admin.Create(t.Context(), &admissionv1.MutatingWebhookConfiguration{
		ObjectMeta: metav1.ObjectMeta{Name: "chaos-mesh"},
		Webhooks: []admissionv1.MutatingWebhook{{
			Name: "mpodchaos.kb.io", ClientConfig: admissionv1.WebhookClientConfig{URL: &gone.URL},
			SideEffects: new(admissionv1.SideEffectClassNone), AdmissionReviewVersions: []string{"v1"},
			Rules: []admissionv1.RuleWithOperations{{
				Operations: []admissionv1.OperationType{admissionv1.Create},
				Rule:       admissionv1.Rule{APIGroups: []string{"chaos-mesh.org"}, APIVersions: []string{"*"}, Resources: []string{"*"}},
			}},
		}},
	}))
	r.awaitPreflight(t, "whose controller manager does not answer")
}

// awaitPreflight waits for a failure before genesis, or for none: the API server takes up a change a moment after it is made.
func (r rig) awaitPreflight(t *testing.T, want string) {
	t.Helper()
	run := newRun(podFault(v1alpha1.KillPod))
	run.Genesis = time.Time{}
	for deadline := time.Now().Add(30 * time.Second); ; time.Sleep(50 * time.Millisecond) {
		outcome := r.step(t, run, genesis)
		if (want == "") == (outcome.Failure == "") && strings.Contains(outcome.Failure, want) {
			r.wantNoObject(t, outcome.Injections[0].Name)
			return
		}
		if time.Now().After(deadline) {
			t.Fatalf("the failure is %q, want %q", outcome.Failure, want)
		}
	}
}

func (r rig) step(t *testing.T, run chaosmesh.Run, now time.Time) chaosmesh.Outcome {
	t.Helper()
	outcome, err := r.injector.Step(t.Context(), run, now)
	must(t, err)
	return outcome
}

// create takes a run with one fault to that fault's first tick, and gives its object.
func (r rig) create(t *testing.T, run chaosmesh.Run) chaos.InnerObject {
	t.Helper()
	outcome := r.step(t, run, tick(run.Network.Spec.ChaosMesh[0].From))
	if outcome.Failure != "" {
		t.Fatal(outcome.Failure)
	}
	object := chaos.AllKinds()[outcome.Injections[0].Kind].SpawnObject().(chaos.InnerObject)
	must(t, r.admin.Get(t.Context(), key(outcome.Injections[0].Name), object))
	return object
}

func (r rig) wantNoObject(t *testing.T, name string) {
	t.Helper()
	if r.admin.Get(t.Context(), key(name), &chaos.PodChaos{}) == nil {
		t.Errorf("%s was created", name)
	}
}

func key(name string) types.NamespacedName {
	return types.NamespacedName{Namespace: "default", Name: name}
}

// newRun has four validators, and the longest name that a network can have.
func newRun(faults ...v1alpha1.ChaosMeshFault) chaosmesh.Run {
	spec := v1alpha1.DefaultSpec(4)
	spec.Delta.Duration, spec.ChaosMesh = time.Second, faults
	network := v1alpha1.NewNetwork(strings.Repeat("n", 63), spec)
	network.Namespace, network.UID = "default", uuid.NewUUID()
	return chaosmesh.Run{
		Network: network, Genesis: genesis, Container: "validator", Labels: map[string]string{"tobsvd.io/run": string(network.UID)},
		PodName: func(validator int) string { return fmt.Sprint("pod-", validator) },
	}
}

var window = v1alpha1.Window{Validators: []int{1, 2}, From: 10, To: 20}

func podFault(action v1alpha1.PodAction) v1alpha1.ChaosMeshFault {
	return v1alpha1.ChaosMeshFault{Window: window, Pod: &v1alpha1.PodFault{Action: action}}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
