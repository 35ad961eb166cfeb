// Package socket opens connections, on the system's network or on a test's.
package socket

import (
	"context"
	"net"
	"time"
)

// Binder listens as net.Listen does. Nil is the system's.
type Binder func(network, address string) (net.Listener, error)

// Listen listens for TCP.
func (b Binder) Listen(address string) (net.Listener, error) {
	if b == nil {
		b = net.Listen
	}
	return b("tcp", address)
}

// Dialer connects as a net.Dialer does. Nil is the system's.
type Dialer func(ctx context.Context, network, address string) (net.Conn, error)

// Dial connects by TCP.
func (d Dialer) Dial(ctx context.Context, address string) (net.Conn, error) {
	if d == nil {
		d = new(net.Dialer).DialContext
	}
	return d(ctx, "tcp", address)
}

// Race starts an attempt at each interval, and returns the outcome of the first to end.
// An attempt must end with its context. One that succeeds too late is discarded.
//
// What began in an outage may stay silent long after it, while a far peer is only slow.
// So a new attempt neither waits for the earlier ones nor ends them.
func Race[T any](ctx context.Context, interval time.Duration, attempt func(context.Context) (T, error), discard func(T)) (T, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	type outcome struct {
		value T
		err   error
	}
	first, decided := make(chan outcome), make(chan struct{})
	defer close(decided)
	for next := time.Tick(interval); ; {
		go func() {
			value, err := attempt(ctx)
			select {
			case first <- outcome{value, err}:
			case <-decided:
				if err == nil {
					discard(value)
				}
			}
		}()
		select {
		case o := <-first:
			return o.value, o.err
		case <-next:
		}
	}
}
