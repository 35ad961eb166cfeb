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

// serveFloor does the least that a durable acknowledgement can cost, for one connection,
// until wait returns: it reads what has come, commits it to Pebble and sends it back.
func serveFloor(dir string, wait func(address string) error) (err error) {
	store, err := baseline.Open(dir)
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
			context.AfterFunc(ctx, func() { _ = conn.Close() })
			err = cmp.Or(echoDurably(conn, store), conn.Close())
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

func echoDurably(conn net.Conn, store *baseline.Pebble) error {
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
