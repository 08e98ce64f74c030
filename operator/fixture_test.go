package operator

import (
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"

	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"k8s.io/apimachinery/pkg/util/yaml"
	"k8s.io/client-go/rest"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/tobsvd/tobsvd/internal/testcluster"
)

// fixture is an API server with manifests/install.yaml applied.
type fixture struct {
	*testcluster.Cluster

	// config and operator have the rights of the operator's service account, and no others.
	config   *rest.Config
	operator client.Client
}

func newFixture(t *testing.T) *fixture {
	t.Helper()
	f := &fixture{Cluster: testcluster.Start(t)}
	manifest, err := os.ReadFile(filepath.Join(testcluster.Root(), "manifests", "install.yaml"))
	if err != nil {
		t.Fatal(err)
	}
	for documents := yaml.NewYAMLToJSONDecoder(bytes.NewReader(manifest)); ; {
		object := &unstructured.Unstructured{}
		err := documents.Decode(&object.Object)
		if errors.Is(err, io.EOF) {
			break
		}
		if err == nil && len(object.Object) > 0 {
			err = client.IgnoreAlreadyExists(f.Client.Create(t.Context(), object, client.FieldValidation(metav1.FieldValidationStrict)))
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	f.config = rest.CopyConfig(f.Config)
	f.config.Impersonate.UserName = "system:serviceaccount:tobsvd-system:tobsvd"
	scheme, err := newScheme()
	if err == nil {
		f.operator, err = client.New(f.config, client.Options{Scheme: scheme})
	}
	if err != nil {
		t.Fatal(err)
	}
	return f
}

// namespace is a new one that enforces the restricted Pod Security level.
func (f *fixture) namespace(t *testing.T) string {
	t.Helper()
	namespace := &corev1.Namespace{ObjectMeta: metav1.ObjectMeta{
		GenerateName: "test-", Labels: map[string]string{"pod-security.kubernetes.io/enforce": "restricted"},
	}}
	if err := f.Client.Create(t.Context(), namespace); err != nil {
		t.Fatal(err)
	}
	return namespace.Name
}
