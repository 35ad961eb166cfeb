package bench

import (
	"cmp"
	"context"
	"errors"
	"io"
	"net"
	"time"
)

const (
	loopback = "127.0.0.1:0"

	// floorMessageBytes is about the size of an order in the journal.
	floorMessageBytes = 80
)

// measureFloor times the least that a durable acknowledgement can cost: a message
// over loopback TCP, one Pebble sync commit, and the message back. Messages go one
// at a time, so none waits for another's sync.
func measureFloor(ctx context.Context, dir string, warmUp, measured time.Duration) (_ *histogram, err error) {
	store, err := openBarePebble(dir)
	if err != nil {
		return nil, err
	}
	defer func() { err = cmp.Or(err, store.db.Close()) }()
	near, far, err := loopbackPair()
	if err != nil {
		return nil, err
	}
	served := make(chan error, 1)
	go func() { served <- cmp.Or(echoDurably(far, store), far.Close()) }()
	_, err = timeEchoes(ctx, near, warmUp)
	var times *histogram
	if err == nil {
		times, err = timeEchoes(ctx, near, measured)
	}
	closeErr := near.Close()
	return times, cmp.Or(<-served, err, closeErr)
}

func loopbackPair() (near, far net.Conn, err error) {
	listener, err := net.Listen("tcp", loopback)
	if err != nil {
		return nil, nil, err
	}
	defer func() { _ = listener.Close() }()
	if near, err = net.Dial("tcp", listener.Addr().String()); err != nil {
		return nil, nil, err
	}
	if far, err = listener.Accept(); err != nil {
		return nil, nil, errors.Join(err, near.Close())
	}
	return near, far, nil
}

func echoDurably(conn net.Conn, store *barePebble) error {
	message := make([]byte, floorMessageBytes)
	for {
		if _, err := io.ReadFull(conn, message); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		if err := store.commit(message); err != nil {
			return err
		}
		if _, err := conn.Write(message); err != nil {
			return err
		}
	}
}

// timeEchoes times at least one round trip.
func timeEchoes(ctx context.Context, conn net.Conn, duration time.Duration) (*histogram, error) {
	times, message := newHistogram(), make([]byte, floorMessageBytes)
	for end := time.Now().Add(duration); ctx.Err() == nil; {
		sent := time.Now()
		if _, err := conn.Write(message); err != nil {
			return nil, err
		}
		if _, err := io.ReadFull(conn, message); err != nil {
			return nil, err
		}
		if times.record(time.Since(sent)); sent.After(end) {
			return times, nil
		}
	}
	return nil, ctx.Err()
}
