package local_test

import (
	"bytes"
	"encoding/json"
	"net/http"
	"net/netip"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/tobsvd/tobsvd/backend/local"
	"github.com/tobsvd/tobsvd/chaos/sidecar"
	"github.com/tobsvd/tobsvd/node/config"
	"github.com/tobsvd/tobsvd/node/httpapi"
	"github.com/tobsvd/tobsvd/node/loopback"
	"github.com/tobsvd/tobsvd/verdict"
)

// followAll reads every log until the run ends.
func followAll(t *testing.T, apis []netip.AddrPort) [][]string {
	logs := make([][]string, len(apis))
	var following sync.WaitGroup
	for i, api := range apis {
		following.Go(func() { logs[i] = follow(t, api) })
	}
	following.Wait()
	return logs
}

func submit(t *testing.T, api netip.AddrPort, data string) {
	t.Helper()
	eventually(t, "the transaction to be taken", func() bool {
		code, _ := call(t, http.MethodPost, api, "/v1/transactions", data)
		return code == http.StatusAccepted
	})
}

func TestATransactionGivenToOneValidatorIsDecidedByAll(t *testing.T) {
	t.Parallel()
	var logs [][]string
	// Validator 0 sleeps through the proposals that follow, so only another's pool can hold the transaction.
	_, result := onTime(t, "validators: 4, views: 6, workload: {txPerView: 0}, adversary: {sleep: [{validators: [0], from: 4, to: 14}]}", func(r *run) {
		r.reach(0)
		var apis []netip.AddrPort
		for _, member := range r.members() {
			apis = append(apis, member.API)
		}
		submit(t, apis[0], "pay 5")
		submit(t, apis[0], "pay 5")
		r.reach(7)
		if code, answer := call(t, http.MethodPost, apis[0], "/v1/transactions", "too late"); code != http.StatusServiceUnavailable {
			t.Errorf("a sleeper answered %d %s", code, answer)
		}
		logs = followAll(t, apis)
	})
	want(t, result, verdict.Pass)
	for validator, log := range logs {
		if !slices.Equal(log, []string{"pay 5"}) {
			t.Errorf("validator %d decided %q", validator, log)
		}
	}
}

func TestEveryTargetServesMetricsAndSidecarsNeedTheToken(t *testing.T) {
	t.Parallel()
	r := start(t, "validators: 2, views: 4")
	r.reach(12)
	groups, err := readJSON[[]struct{ Targets []netip.AddrPort }](filepath.Join(r.dir, local.TargetsFile))
	if err != nil {
		t.Fatal(err)
	}
	var all []byte
	for _, group := range groups {
		for _, target := range group.Targets {
			code, series := call(t, http.MethodGet, target, "/metrics", "")
			if all = append(all, series...); code != http.StatusOK {
				t.Errorf("%s answered %d %s", target, code, series)
			}
		}
	}
	for _, series := range []string{`tobsvd_mesh_peers{network="test",validator="1"} 1`, "tobsvd_sidecar_state{", "tobsvd_network_margin_validators{"} {
		if !bytes.Contains(all, []byte(series)) {
			t.Error("no target serves", series)
		}
	}
	if code, _ := call(t, http.MethodGet, r.members()[0].Sidecar, "/v1/traces", ""); code != http.StatusUnauthorized {
		t.Errorf("a sidecar answered %d without the token", code)
	}
}

// provisionAlone writes the configs of validators without sidecars, and moves them to reserved ports.
func provisionAlone(t *testing.T, fields string) []config.Validator {
	t.Helper()
	p := launch(t, document(fields), "provision", "-", "--out", filepath.Join(t.TempDir(), "network"), "--start-in", "10s")
	if p.exitCode() != 0 {
		t.Fatal(&p.stderr)
	}
	var ports loopback.Ports
	t.Cleanup(ports.Release)
	var configs []config.Validator
	var peers []netip.AddrPort
	for path := range strings.Lines(p.stdout.String()) {
		c, err := readJSON[config.Validator](strings.TrimSpace(path))
		for _, address := range []*netip.AddrPort{&c.Mesh, &c.API} {
			if err == nil {
				*address, err = ports.Reserve()
			}
		}
		if err != nil {
			t.Fatal(err)
		}
		configs, peers = append(configs, c), append(peers, c.Mesh)
	}
	for _, c := range configs {
		c.Alone.Peers = peers
	}
	return configs
}

func launchWith[T config.Validator | sidecar.Config](t *testing.T, verb string, c T) *program {
	t.Helper()
	path := filepath.Join(t.TempDir(), "config.json")
	text, err := json.Marshal(c)
	if err == nil {
		err = os.WriteFile(path, text, 0o600)
	}
	if err != nil {
		t.Fatal(err)
	}
	return launch(t, "", verb, "--config", path)
}

func TestValidatorsRunWithoutSidecars(t *testing.T) {
	t.Parallel()
	var programs []*program
	var apis []netip.AddrPort
	for _, c := range provisionAlone(t, "validators: 3, views: 3, delta: 500ms") {
		programs, apis = append(programs, launchWith(t, "validator", c)), append(apis, c.API)
	}
	for _, api := range apis {
		eventually(t, "a full mesh", func() bool {
			var status httpapi.Status
			_, answer := call(t, http.MethodGet, api, "/v1/status", "")
			return json.Unmarshal(answer, &status) == nil && status.Connected == 2
		})
	}
	submit(t, apis[2], "alone")
	for validator, log := range followAll(t, apis) {
		if !slices.Equal(log, []string{"alone"}) {
			t.Errorf("validator %d decided %q", validator, log)
		}
	}
	for _, p := range programs {
		if err := p.Process.Signal(syscall.SIGTERM); err != nil || p.exitCode() != 0 {
			t.Errorf("on SIGTERM: %v, %s", err, &p.stderr)
		}
	}
}

func TestKnowingTheSpecIsNotEnoughToJoin(t *testing.T) {
	t.Parallel()
	const fields = "validators: 2, views: 100"
	member, stranger := provisionAlone(t, fields)[1], provisionAlone(t, fields)[0]
	// The stranger has validator 0's signing keys, and knows where and who validator 1 is.
	stranger.Members[1], stranger.Alone.Peers[1] = member.Members[1], member.Mesh
	launchWith(t, "validator", member)
	launchWith(t, "validator", stranger)
	var series []byte
	eventually(t, "a refusal", func() bool {
		code := 0
		code, series = call(t, http.MethodGet, member.API, "/metrics", "")
		return code == http.StatusOK && !bytes.Contains(series, []byte(`tobsvd_mesh_refused_connections_total{network="test",validator="1"} 0`))
	})
	if !bytes.Contains(series, []byte(`tobsvd_mesh_peers{network="test",validator="1"} 0`)) {
		t.Error("the stranger is connected")
	}
}

func TestAValidatorThatCannotStartSaysWhy(t *testing.T) {
	t.Parallel()
	for says, test := range map[string]struct {
		spoil func(*config.Validator)
		code  int
	}{
		"validator is 5":         {func(c *config.Validator) { c.Validator = 5 }, 2},
		"either socket":          {func(c *config.Validator) { c.Alone = nil }, 2},
		"not that of member 0":   {func(c *config.Validator) { c.Identity[0]++ }, 4},
		"address already in use": {func(c *config.Validator) { c.API = c.Mesh }, 4},
	} {
		c := provisionAlone(t, "validators: 2")[0]
		test.spoil(&c)
		if p := launchWith(t, "validator", c); p.exitCode() != test.code || !strings.Contains(p.stderr.String(), says) {
			t.Errorf("got %d and %q, want %d and %q", p.exitCode(), &p.stderr, test.code, says)
		}
	}
}
