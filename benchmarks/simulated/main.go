// Command simulated measures traffic, the simulator and the judge, each figure beside its baseline, and prints a
// Markdown table.
package main

import (
	"bytes"
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"math"
	"os"
	"os/exec"
	"os/signal"
	"runtime"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/tobsvd/tobsvd/api/specfile"
	"github.com/tobsvd/tobsvd/api/v1alpha1"
	"github.com/tobsvd/tobsvd/benchmarks/usage"
	"github.com/tobsvd/tobsvd/node/keys"
	"github.com/tobsvd/tobsvd/search/trial"
	"github.com/tobsvd/tobsvd/verdict"
)

var binary = flag.String("tobsvd", "bin/tobsvd", "the `binary` to measure")

func main() {
	flag.Parse()
	log.SetFlags(0)
	if err := measure(); err != nil {
		log.Fatal(err)
	}
}

func measure() error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	dir, err := os.MkdirTemp("", "tobsvd-bench-")
	if err != nil {
		return err
	}
	fmt.Printf("| Figure, on %d cores (%s/%s) | Measured | Baseline | Target |\n| --- | --- | --- | --- |\n", runtime.NumCPU(), runtime.GOOS, runtime.GOARCH)
	return errors.Join(
		traffic(ctx),
		speed(ctx, dir, 101, 3000, 30, "300 views a second"),
		speed(ctx, dir, 1000, 40, 0, "2 views a second, under 2 GB"),
		judging(ctx, dir),
		os.RemoveAll(dir),
	)
}

func honest(validators, views int, relay v1alpha1.Relay) v1alpha1.Spec {
	spec := v1alpha1.DefaultSpec(validators)
	spec.Views, spec.Network.Relay = views, relay
	return spec
}

func traffic(ctx context.Context) error {
	flood, floodExponent, floodErr := bytesPerView(ctx, v1alpha1.Flood)
	digest, digestExponent, digestErr := bytesPerView(ctx, v1alpha1.Digest)
	if err := errors.Join(floodErr, digestErr); err != nil {
		return err
	}
	fmt.Printf("| Bytes a view, 64 honest validators, delay under Δ/3 | Digest %.1f MB, %.0f times less; n^%.2f | Flood %.1f MB; n^%.2f | 10 times less |\n",
		digest/1e6, flood/digest, digestExponent, flood/1e6, floodExponent)
	return nil
}

// bytesPerView gives the traffic of 64 validators, and the slope of its logarithm over that of the size.
func bytesPerView(ctx context.Context, relay v1alpha1.Relay) (at64, exponent float64, err error) {
	const views = 20
	var sizes, volumes []float64
	for _, validators := range []int{8, 16, 32, 64} {
		spec := honest(validators, views, relay)
		spec.Network.Delay = v1alpha1.Delay{MinPercent: 1, MaxPercent: 33}
		outcome, err := trial.Run(ctx, spec, keys.Fast, nil)
		if err != nil {
			return 0, 0, err
		}
		if outcome.Result.Verdict != verdict.Pass {
			return 0, 0, errors.New(outcome.Result.Reason)
		}
		// A run also has the proposals and votes of the view after its last.
		at64 = float64(outcome.Result.Traffic.Bytes) / (views + 1)
		sizes, volumes = append(sizes, math.Log(float64(validators))), append(volumes, math.Log(at64))
	}
	_, exponent = stat.LinearRegression(sizes, volumes, nil, false)
	return at64, exponent, nil
}

// simulate runs the binary, and gives its run directory.
func simulate(ctx context.Context, parent string, spec v1alpha1.Spec, flags ...string) (string, usage.Usage, error) {
	var text bytes.Buffer
	if err := specfile.Write(&text, v1alpha1.NewNetwork("bench", spec)); err != nil {
		return "", usage.Usage{}, err
	}
	dir, err := os.MkdirTemp(parent, "")
	if err != nil {
		return "", usage.Usage{}, err
	}
	run := exec.CommandContext(ctx, *binary, append([]string{"run", "-", "--backend", "sim", "--fast-crypto", "--out", dir}, flags...)...)
	run.Stdin = &text
	used, err := usage.Of(run)
	return dir, used, err
}

// speed gives the median of a few runs. It leaves Flood out if floodViews is 0: one view of 1,000 validators would be
// two billion frames.
func speed(ctx context.Context, dir string, validators, views, floodViews int, target string) error {
	const runs = 3
	cells := []string{"", "Flood is not run"}
	for i, spec := range []v1alpha1.Spec{honest(validators, views, v1alpha1.Digest), honest(validators, floodViews, v1alpha1.Flood)} {
		if spec.Views == 0 {
			continue
		}
		var (
			rates []float64
			peak  int64
		)
		for range runs {
			_, used, err := simulate(ctx, dir, spec, "--traces=false")
			if err != nil {
				return err
			}
			rates, peak = append(rates, float64(spec.Views)/used.Wall.Seconds()), max(peak, used.PeakBytes)
		}
		slices.Sort(rates)
		cells[i] = fmt.Sprintf("%s %.1f views a second (%.1f to %.1f), in %d MB", spec.Network.Relay, rates[runs/2], rates[0], rates[runs-1], peak/1e6)
	}
	fmt.Printf("| Simulator with judging, %d validators | %s | %s | %s |\n", validators, cells[0], cells[1], target)
	return nil
}

func judging(ctx context.Context, parent string) error {
	var seconds []float64
	for _, views := range []int{2000, 20_000} {
		dir, _, err := simulate(ctx, parent, honest(7, views, v1alpha1.Digest))
		if err != nil {
			return err
		}
		used, err := usage.Of(exec.CommandContext(ctx, *binary, "report", dir))
		if err != nil {
			return err
		}
		seconds = append(seconds, used.Wall.Seconds())
	}
	fmt.Printf("| Judging stored traces of 7 validators, 20,000 views | %.1f s, %.1f times as long | %.2f s for 2,000 views | at most 12 times |\n",
		seconds[1], seconds[1]/seconds[0], seconds[0])
	return nil
}
