package child

import (
	"bufio"
	"context"
	"fmt"
	"io"
)

// Attach is the child's side of Keep. It reads the config, and returns a context that ends with the parent.
func Attach(ctx context.Context, stdin io.Reader) (context.Context, []byte, error) {
	lifeline := bufio.NewReader(stdin)
	config, err := lifeline.ReadBytes('\n')
	if err != nil {
		return nil, nil, fmt.Errorf("reading the config from the parent process: %w", err)
	}
	ctx, orphaned := context.WithCancel(ctx)
	go func() {
		defer orphaned()
		_, _ = lifeline.WriteTo(io.Discard)
	}()
	return ctx, config, nil
}
