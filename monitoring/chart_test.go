//go:build chart

package monitoring

import (
	"bytes"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/yaml"
)

// rendered is what the tests read of an object of the chart.
type rendered struct {
	Kind     string
	Metadata metav1.ObjectMeta
	Data     map[string]string
	Spec     struct {
		ruleFile

		NamespaceSelector   struct{ MatchNames []string }
		PodMetricsEndpoints []struct {
			Port        string
			HonorLabels bool
		}
		Template struct {
			Spec struct{ Containers []struct{ Image string } }
		}
	}
}

type ruleFile struct {
	Groups []struct {
		Rules []struct {
			Alert, Expr string
			Annotations map[string]string
		}
	}
}

// render gives the chart's objects by kind and name.
func render(t *testing.T, values ...string) map[string]rendered {
	t.Helper()
	var stderr bytes.Buffer
	command := exec.CommandContext(t.Context(), "../bin/helm", "template", "tobsvd", chartDir, "--kube-version=1.37.0", "--set="+strings.Join(values, ","))
	command.Stderr = &stderr
	output, err := command.Output()
	if err != nil {
		t.Fatalf("%v: %s", err, &stderr)
	}
	objects := map[string]rendered{}
	for document := range strings.SplitSeq(string(output), "\n---\n") {
		var object rendered
		must(t, yaml.Unmarshal([]byte(document+"\n"), &object))
		objects[object.Kind+"/"+object.Metadata.Name] = object
	}
	return objects
}

func TestChartForKubePrometheusStack(t *testing.T) {
	objects := render(t, "monitoring.dashboards.enabled=true", "monitoring.podMonitor.enabled=true", "monitoring.rules.enabled=true",
		"monitoring.labels.release=stack", "watchNamespaces={a,b}")
	files, err := sharedFiles()
	must(t, err)
	for _, b := range boards() {
		configMap := objects["ConfigMap/"+b.uid+"-dashboard"]
		if configMap.Metadata.Labels["grafana_dashboard"] != "1" || configMap.Data[b.uid+".json"] != string(files["dashboards/"+b.uid+".json"]) {
			t.Errorf("the ConfigMap of %s lacks its label or its dashboard", b.uid)
		}
	}
	for _, name := range []string{"PodMonitor/tobsvd-operator", "PodMonitor/tobsvd-validators", "PrometheusRule/tobsvd"} {
		if objects[name].Metadata.Labels["release"] != "stack" {
			t.Errorf("%s is missing, or lacks the stack's label", name)
		}
	}
	var want ruleFile
	must(t, yaml.Unmarshal(rules, &want))
	if diff := cmp.Diff(want, objects["PrometheusRule/tobsvd"].Spec.ruleFile); diff != "" {
		t.Error(diff)
	}
	if endpoints := objects["PodMonitor/tobsvd-operator"].Spec.PodMetricsEndpoints; len(endpoints) != 1 || !endpoints[0].HonorLabels {
		t.Errorf("the operator's endpoints are %+v, which would lose a network's namespace", endpoints)
	}
	if diff := cmp.Diff([]string{"a", "b"}, objects["PodMonitor/tobsvd-validators"].Spec.NamespaceSelector.MatchNames); diff != "" {
		t.Error(diff)
	}
}

func TestChartStandalone(t *testing.T) {
	for _, watch := range []string{"replicas=1", "watchNamespaces={a}"} {
		objects := render(t, "monitoring.standalone.enabled=true", watch)
		dir, files := t.TempDir(), map[string][]byte{}
		for name, text := range objects["ConfigMap/tobsvd-monitoring"].Data {
			files[name] = []byte(text)
		}
		// Debian builds Prometheus without Kubernetes discovery, so that block is left out.
		files["prometheus.yaml"] = regexp.MustCompile(`(?s)  kubernetes_sd_configs:.*(  relabel_configs:)`).ReplaceAll(files["prometheus.yaml"], []byte("$1"))
		must(t, writeFiles(dir, files))
		promtool(t, "", "check", "config", filepath.Join(dir, "prometheus.yaml"))
		containers := objects["Deployment/tobsvd-monitoring"].Spec.Template.Spec.Containers
		if len(containers) != 2 || containers[0].Image != PrometheusImage || containers[1].Image != GrafanaImage {
			t.Errorf("its containers are %v, and not those of `tobsvd monitor`", containers)
		}
	}
}
