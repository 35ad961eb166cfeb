package socket

import (
	"bytes"
	"io"
	"math/rand/v2"
	"net"
	"os"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// started returns an outlet on loopback whose peer has yet to read, and how often it has asked for a flush.
func started(t *testing.T, limit int) (o *Outlet, peer net.Conn, holds *int) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	defer func() { _ = listener.Close() }()
	peer, err = net.Dial("tcp", listener.Addr().String())
	require.NoError(t, err)
	near, err := listener.Accept()
	require.NoError(t, err)
	t.Cleanup(func() { _, _ = near.Close(), peer.Close() })
	o, holds = NewOutlet(near), new(int)
	o.Start(limit, func() { *holds++ })
	return o, peer, holds
}

// fill writes until the socket is full, and returns what it wrote.
func fill(t *testing.T, o *Outlet) (written []byte) {
	source := rand.NewChaCha8([32]byte{})
	for piece := make([]byte, 10_000); o.IsClear(); written = append(written, piece...) {
		_, _ = source.Read(piece)
		_, err := o.Write(piece)
		require.NoError(t, err)
	}
	return written
}

func TestAnOutletHoldsWhatAFullSocketCannotTake(t *testing.T) {
	o, peer, holds := started(t, 1<<20)
	written := append(fill(t, o), "behind"...)
	assert.Equal(t, 1, *holds)
	_, err := o.Write([]byte("behind"))
	require.NoError(t, err)

	read := make(chan []byte)
	go func() {
		all, _ := io.ReadAll(peer)
		read <- all
	}()
	require.NoError(t, o.Flush(time.Minute))
	assert.True(t, o.IsClear())
	require.NoError(t, o.Close())
	assert.True(t, bytes.Equal(written, <-read))
}

func TestAnOutletGivesUpOnAPeerThatDoesNotRead(t *testing.T) {
	o, _, _ := started(t, 1<<20)
	fill(t, o)
	_, err := o.Write(make([]byte, 32<<20))
	require.NoError(t, err)
	_, err = o.Write([]byte("more"))
	assert.ErrorIs(t, err, errOverfull)
	assert.ErrorIs(t, o.Flush(time.Millisecond), os.ErrDeadlineExceeded)
	assert.False(t, o.IsClear(), "nothing may follow a gap")
}
