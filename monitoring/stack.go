package monitoring

import (
	"bytes"
	"context"
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"
	"strconv"
	"time"

	"golang.org/x/sync/errgroup"
)

// The images that a stack runs unless it is told otherwise. The chart's values name the same.
const (
	PrometheusImage = "prom/prometheus:v3.5.0"
	GrafanaImage    = "grafana/grafana:12.1.0"
)

// mountPath is where a container finds its configuration.
const mountPath = "/etc/tobsvd"

// searchInterval is how often a stack looks for runs.
const searchInterval = 500 * time.Millisecond

//go:embed prometheus.yaml
var prometheusConfig []byte

// datasourceConfig provisions Grafana's data source, given its address.
const datasourceConfig = `apiVersion: 1
datasources:
- {name: Prometheus, uid: prometheus, type: prometheus, access: proxy, isDefault: true, url: "http://%s", jsonData: {timeInterval: 1s}}
`

// Stack is a Prometheus and a Grafana for the local runs below a directory. Both listen on loopback only.
type Stack struct {
	// Runs is the directory to look in. It need not exist yet.
	Runs string
	// PrometheusImage is run with Docker. If it is empty, the prometheus program on the PATH is run.
	PrometheusImage string
	// GrafanaImage is run with Docker. If it is empty, there is no Grafana.
	GrafanaImage                string
	PrometheusPort, GrafanaPort uint16
	// Log is told where each can be reached, once it answers.
	Log io.Writer
}

// Run serves until the context ends, and then removes all that it made, the samples included.
func (s Stack) Run(ctx context.Context) (err error) {
	dir, err := os.MkdirTemp("", "tobsvd-monitor-")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	if err := s.configure(dir); err != nil {
		return fmt.Errorf("writing the configuration: %w", err)
	}
	servers := []server{s.prometheus(dir)}
	if s.GrafanaImage != "" {
		servers = append(servers, s.grafana(dir))
	}
	for _, each := range servers {
		if err := each.check(); err != nil {
			return err
		}
	}
	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() error { return s.followRuns(ctx, dir) })
	for _, each := range servers {
		group.Go(func() error { return each.run(ctx) })
	}
	group.Go(func() error {
		for _, each := range servers {
			if !each.awaitReady(ctx) {
				return nil
			}
			if _, err := fmt.Fprintf(s.Log, "%s is at http://%s%s\n", each.name, each.address, each.homePath); err != nil {
				return err
			}
		}
		return nil
	})
	return group.Wait()
}

func (s Stack) configure(dir string) error {
	files, err := sharedFiles()
	if err != nil {
		return err
	}
	files["prometheus.yaml"] = prometheusConfig
	files["provisioning/dashboards/tobsvd.yaml"] = dashboardProvider
	files["provisioning/datasources/tobsvd.yaml"] = fmt.Appendf(nil, datasourceConfig, loopback(s.PrometheusPort))
	files["targets/runs.json"] = []byte("[]")
	return writeFiles(dir, files)
}

func (s Stack) followRuns(ctx context.Context, dir string) error {
	var listed []byte
	for {
		text, err := json.Marshal(append([]targetGroup{}, liveTargets(s.Runs, searchDepth)...))
		if err == nil && !bytes.Equal(text, listed) {
			listed, err = text, writeFiles(dir, map[string][]byte{"targets/runs.json": text})
		}
		if err != nil {
			return fmt.Errorf("listing the runs for Prometheus: %w", err)
		}
		select {
		case <-ctx.Done():
			return nil
		case <-time.After(searchInterval):
		}
	}
}

func (s Stack) prometheus(dir string) server {
	address := loopback(s.PrometheusPort)
	command := []string{"prometheus", "--config.file=" + filepath.Join(dir, "prometheus.yaml"), "--storage.tsdb.path=" + filepath.Join(dir, "data")}
	if s.PrometheusImage != "" {
		command = container(dir, s.PrometheusImage, nil, "--config.file="+mountPath+"/prometheus.yaml", "--storage.tsdb.path=/prometheus")
	}
	command = append(command, "--web.listen-address="+address, "--log.level=warn")
	return server{name: "Prometheus", address: address, readyPath: "/-/ready", command: command}
}

func (s Stack) grafana(dir string) server {
	environment := []string{
		"GF_SERVER_HTTP_ADDR=127.0.0.1", "GF_SERVER_HTTP_PORT=" + strconv.Itoa(int(s.GrafanaPort)),
		"GF_PATHS_PROVISIONING=" + mountPath + "/provisioning", "GF_LOG_LEVEL=warn",
		// Anyone may look, and nobody can log in.
		"GF_AUTH_ANONYMOUS_ENABLED=true", "GF_AUTH_DISABLE_LOGIN_FORM=true", "GF_SECURITY_DISABLE_INITIAL_ADMIN_CREATION=true",
		"GF_ANALYTICS_REPORTING_ENABLED=false",
	}
	return server{
		name: "Grafana", address: loopback(s.GrafanaPort), readyPath: "/api/health", homePath: "/d/" + latencyUID,
		command: container(dir, s.GrafanaImage, environment),
	}
}

// container runs an image on the host's network, since local runs listen on loopback.
func container(dir, image string, environment []string, arguments ...string) []string {
	command := []string{"docker", "run", "--rm", "--network=host", "--volume=" + dir + ":" + mountPath + ":ro,z"}
	for _, variable := range environment {
		command = append(command, "--env="+variable)
	}
	return append(append(command, "--", image), arguments...)
}

func loopback(port uint16) string { return net.JoinHostPort("127.0.0.1", strconv.Itoa(int(port))) }
