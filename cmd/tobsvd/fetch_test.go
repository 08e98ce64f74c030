package main

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	rbacv1 "k8s.io/api/rbac/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/envtest"

	"github.com/tobsvd/tobsvd/api/v1alpha1"
	"github.com/tobsvd/tobsvd/internal/testcluster"
)

func TestAFailedFetchLeavesNothing(t *testing.T) {
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	cluster := testcluster.Start(t)
	// The user may read the network, and not its Secret.
	reader := metav1.ObjectMeta{Name: "reader", Namespace: metav1.NamespaceDefault}
	must(errors.Join(
		cluster.Client.Create(t.Context(), &rbacv1.Role{ObjectMeta: reader, Rules: []rbacv1.PolicyRule{{
			APIGroups: []string{v1alpha1.GroupVersion.Group}, Resources: []string{"tobsvdnetworks"}, Verbs: []string{"get"},
		}}}),
		cluster.Client.Create(t.Context(), &rbacv1.RoleBinding{
			ObjectMeta: reader, RoleRef: rbacv1.RoleRef{Kind: "Role", Name: reader.Name}, Subjects: []rbacv1.Subject{{Kind: "User", Name: reader.Name}},
		}),
	))
	user, err := cluster.AddUser(envtest.User{Name: reader.Name}, nil)
	must(err)
	config, err := user.KubeConfig()
	must(err)
	network := v1alpha1.NewNetwork("lab", v1alpha1.DefaultSpec(3))
	network.Namespace = metav1.NamespaceDefault
	must(cluster.Client.Create(t.Context(), network))
	network.Status.Traces = &v1alpha1.TraceLocation{Namespace: network.Namespace, Pod: "operator", Port: 8082, Secret: "lab"}
	must(cluster.Client.Status().Update(t.Context(), network))

	t.Chdir(t.TempDir())
	must(os.WriteFile("config", config, 0o600))
	for _, line := range []string{"fetch lab --kubeconfig config", "fetch lab --kubeconfig config --out named"} {
		if got := expectExit(t, 4, "", line).stderr; !strings.Contains(got, `secrets "lab" is forbidden`) {
			t.Errorf("`tobsvd %s` says %q", line, got)
		}
	}
	if left, err := filepath.Glob("*/*"); err != nil || len(left) > 0 {
		t.Errorf("%q is left (%v)", left, err)
	}
}
