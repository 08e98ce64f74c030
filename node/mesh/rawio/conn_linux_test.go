package rawio

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"net"
	"os"
	"testing"
	"time"

	"github.com/multiformats/go-multiaddr"
	manet "github.com/multiformats/go-multiaddr/net"
)

// pair is both ends of a connection, made as libp2p's TCP transport makes them.
func pair(t *testing.T) (near, far net.Conn) {
	t.Helper()
	listener, err := manet.Listen(multiaddr.StringCast("/ip4/127.0.0.1/tcp/0"))
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = listener.Close() }()
	near, dialErr := manet.Dial(listener.Multiaddr())
	far, acceptErr := listener.Accept()
	if err := errors.Join(dialErr, acceptErr); err != nil {
		t.Fatal(err)
	}
	near, far = Wrap(near), Wrap(far)
	if _, raw := near.(*conn); !raw {
		t.Fatal("the connection was not wrapped")
	}
	t.Cleanup(func() { _, _ = near.Close(), far.Close() })
	return near, far
}

func TestMoreThanASocketHoldsArrivesWholeAndThenEnds(t *testing.T) {
	near, far := pair(t)
	sent := make([]byte, 32<<20)
	_, _ = rand.NewChaCha8([32]byte{}).Read(sent)
	written := make(chan error)
	go func() {
		_, err := near.Write(sent)
		written <- errors.Join(err, near.Close())
	}()
	got, err := io.ReadAll(far)
	if err := errors.Join(err, <-written); err != nil || !bytes.Equal(got, sent) {
		t.Errorf("%d of %d bytes arrived: %v", len(got), len(sent), err)
	}
}

func TestDeadlinesAndClosingEndAWait(t *testing.T) {
	near, far := pair(t)
	_ = near.SetDeadline(time.Now().Add(20 * time.Millisecond))
	if count, err := near.Write(make([]byte, 64<<20)); count == 64<<20 || !os.IsTimeout(err) {
		t.Errorf("a write that nobody reads gave %d, %v", count, err)
	}
	time.AfterFunc(20*time.Millisecond, func() { _ = near.Close() })
	_ = near.SetDeadline(time.Time{})
	if _, err := near.Read(make([]byte, 1)); !errors.Is(err, net.ErrClosed) {
		t.Errorf("a read that was closed gave %v", err)
	}
	if _, err := far.Write(make([]byte, 64<<20)); !errors.As(err, new(*os.SyscallError)) {
		t.Errorf("a write to a closed peer gave %v", err)
	}
}
