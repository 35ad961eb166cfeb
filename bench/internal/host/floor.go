package host

import (
	"cmp"
	"context"
	"errors"
	"io"
	"net"

	"github.com/tenor/tenor/bench/internal/baseline"
	"github.com/tenor/tenor/bench/internal/measure"
)

const (
	// FloorMessageBytes is about the size of an order in the journal.
	FloorMessageBytes = 80
	// FloorBatchBytes is the most that one commit takes.
	FloorBatchBytes = 1 << 20
)

// Floor is an echo that makes each message durable before it answers.
type Floor string

const (
	// PebbleFloor uses Go's sockets, and commits to Pebble.
	PebbleFloor Floor = "pebble"
	// BareFloor is the least that the machine allows: a blocking socket, and one sync of space that is already written.
	BareFloor Floor = "bare"
)

type committer interface {
	io.Closer
	Commit(data []byte) error
}

func (f Floor) open(dir string) (committer, error) {
	if f == BareFloor {
		return createBareFile(dir)
	}
	return baseline.Open(dir)
}

func (f Floor) echo(ctx context.Context, conn net.Conn, store committer) error {
	if f == BareFloor {
		return echoBare(ctx, conn, store)
	}
	context.AfterFunc(ctx, func() { _ = conn.Close() })
	return cmp.Or(echoDurably(conn, store), conn.Close())
}

// serve echoes for one connection, until wait returns: it reads what has come, commits it and sends it back.
func (f Floor) serve(dir string, wait func(address string) error) (err error) {
	store, err := f.open(dir)
	if err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, store.Close()) }()
	listener, err := net.Listen("tcp", loopback)
	if err != nil {
		return err
	}
	ctx, stop := context.WithCancel(context.Background())
	served := make(chan error, 1)
	go func() {
		conn, err := listener.Accept()
		if err == nil {
			err = f.echo(ctx, conn, store)
		}
		served <- err
	}()
	err = cmp.Or(wait(listener.Addr().String()), listener.Close())
	stop()
	if failure := <-served; !errors.Is(failure, net.ErrClosed) {
		return cmp.Or(failure, err)
	}
	return err
}

func echoDurably(conn io.ReadWriter, store committer) error {
	buffer := measure.WarmBuffer(FloorBatchBytes)[:FloorBatchBytes]
	for {
		size, err := conn.Read(buffer)
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		if err := store.Commit(buffer[:size]); err != nil {
			return err
		}
		if _, err := conn.Write(buffer[:size]); err != nil {
			return err
		}
	}
}
