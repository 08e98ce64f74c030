// Package testcluster gives a test a real kube-apiserver and etcd, with the TobsvdNetwork CRD installed.
package testcluster

import (
	"cmp"
	"os"
	"path/filepath"
	"runtime"
	"testing"
	"time"

	"github.com/go-logr/logr"
	apiruntime "k8s.io/apimachinery/pkg/runtime"
	clientgoscheme "k8s.io/client-go/kubernetes/scheme"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/envtest"
	"sigs.k8s.io/controller-runtime/pkg/log"

	"github.com/tobsvd/tobsvd/api/v1alpha1"
)

// Cluster is a control plane with no nodes and no controllers.
type Cluster struct {
	*envtest.Environment

	// Client is an administrator's, without a cache. Add further types to Client.Scheme().
	Client client.WithWatch
}

// Root is the top of the repository.
func Root() string {
	_, file, _, _ := runtime.Caller(0)
	return filepath.Join(filepath.Dir(file), "..", "..")
}

// Start starts a cluster that ends with the test, and installs the CRDs in the given files or folders too. It takes
// some seconds, so share one among subtests.
func Start(t testing.TB, crdPaths ...string) *Cluster {
	t.Helper()
	log.SetLogger(logr.Discard())
	assets := cmp.Or(os.Getenv("KUBEBUILDER_ASSETS"), filepath.Join(Root(), "bin", "envtest"))
	if _, err := os.Stat(filepath.Join(assets, "kube-apiserver")); err != nil {
		t.Fatalf("run `make envtest-assets`, or set KUBEBUILDER_ASSETS to a folder with kube-apiserver and etcd: %v", err)
	}
	scheme := apiruntime.NewScheme()
	for _, add := range []func(*apiruntime.Scheme) error{clientgoscheme.AddToScheme, v1alpha1.AddToScheme} {
		if err := add(scheme); err != nil {
			t.Fatal(err)
		}
	}
	// A variable in the environment must never point the tests at someone's cluster.
	existing := false
	environment := &envtest.Environment{
		UseExistingCluster:       &existing,
		BinaryAssetsDirectory:    assets,
		CRDDirectoryPaths:        append([]string{filepath.Join(Root(), "manifests", "crd")}, crdPaths...),
		CRDInstallOptions:        envtest.CRDInstallOptions{MaxTime: time.Minute},
		ErrorIfCRDPathMissing:    true,
		ControlPlaneStartTimeout: 3 * time.Minute,
		ControlPlaneStopTimeout:  time.Minute,
	}
	t.Cleanup(func() {
		if err := environment.Stop(); err != nil {
			t.Errorf("stopping the control plane: %v", err)
		}
	})
	config, err := environment.Start()
	if err != nil {
		t.Fatalf("starting the control plane: %v", err)
	}
	admin, err := client.NewWithWatch(config, client.Options{Scheme: scheme})
	if err != nil {
		t.Fatal(err)
	}
	return &Cluster{Environment: environment, Client: admin}
}
