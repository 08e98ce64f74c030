// Command table1 reproduces the paper's Table 1 in the simulator. It prints Markdown, and fails if a figure is off.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"
)

// resultsHeading begins the part of the manual's page that this command writes.
const resultsHeading = "## Results\n"

func main() {
	binary := flag.String("tobsvd", "bin/tobsvd", "the `binary` whose time and memory are measured")
	update := flag.String("update", "", "put the results in this Markdown `file`, from its Results heading on")
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := reproduce(ctx, *binary, *update)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "table1:", err)
		os.Exit(1)
	}
}

func reproduce(ctx context.Context, binary, update string) error {
	began := time.Now()
	latencies, coverage := newLatencyStudy(), newCoverageStudy()
	tightness, err := newTightnessStudy()
	if err != nil {
		return err
	}
	speed := &speedStudy{binary: binary}

	// The timed run has the machine to itself.
	fmt.Fprintln(os.Stderr, "timing a long run")
	if speed.short, err = speed.measure(ctx, timedViews); err != nil {
		return err
	}
	trials := append(append(latencies.trials(), coverage.trials()...), tightness.trials()...)
	fmt.Fprintf(os.Stderr, "making a run ten times as long, and %d others\n", len(trials))
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	group.Go(func() (err error) {
		speed.long, err = speed.measure(ctx, 10*timedViews)
		return err
	})
	for _, t := range trials {
		group.Go(func() error { return t.run(ctx) })
	}
	if err := group.Wait(); err != nil {
		return err
	}

	var results page
	results.WriteString(resultsHeading)
	latencies.write(&results)
	coverage.write(&results)
	tightness.write(&results)
	speed.write(&results, time.Since(began))
	fmt.Print(results.String())
	if update != "" {
		err = replaceResults(update, results.String())
	}
	if len(results.failures) > 0 {
		err = errors.Join(err, fmt.Errorf("these checks failed:\n  %s", strings.Join(results.failures, "\n  ")))
	}
	return err
}

func replaceResults(path, results string) error {
	text, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	method, _, found := strings.Cut(string(text), resultsHeading)
	if !found {
		return fmt.Errorf("%s has no heading %q", path, resultsHeading)
	}
	return os.WriteFile(path, []byte(method+results), 0o644)
}
