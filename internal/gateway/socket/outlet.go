package socket

import (
	"errors"
	"net"
	"sync"
	"syscall"
	"time"
)

// keptBytes is the largest buffer that an Outlet keeps once the socket has caught up.
const keptBytes = 2 << 20

var errOverfull = errors.New("the peer does not read what it is sent")

// Outlet is a connection that any goroutine can write to without waiting for the peer, even
// through TLS. The socket takes what it can at once, and the rest is held, in order, for the one
// goroutine that calls Flush. Until Start it is an ordinary connection, as a handshake needs.
type Outlet struct {
	net.Conn

	mutex    sync.Mutex
	onHold   func() // nil until Start
	limit    int
	held     []byte
	flushing bool

	raw     syscall.RawConn // nil if the connection is not the system's, and so takes nothing at once
	offered []byte
	offer   func(fd uintptr) bool // made once, since a closure allocates
}

// NewOutlet wraps a connection.
func NewOutlet(conn net.Conn) *Outlet {
	o := &Outlet{Conn: conn}
	if tcp, ok := conn.(*net.TCPConn); ok {
		o.raw, _ = tcp.SyscallConn() // without it, all is left to Flush
	}
	o.offer = func(fd uintptr) bool {
		if n, err := syscall.Write(int(fd), o.offered); err == nil {
			o.offered = o.offered[n:]
		}
		return true
	}
	return o
}

// Start ends the waiting of writes, and their deadline. onHold, which must not block, asks
// for a Flush. A write fails if it finds more than limit bytes held.
func (o *Outlet) Start(limit int, onHold func()) {
	o.mutex.Lock()
	defer o.mutex.Unlock()
	o.limit, o.onHold = limit, onHold
	_ = o.SetWriteDeadline(time.Time{}) // it fails only if the connection is closed
}

// Write leaves a failure of the socket for Flush to find.
func (o *Outlet) Write(p []byte) (int, error) {
	o.mutex.Lock()
	if o.onHold == nil {
		o.mutex.Unlock()
		return o.Conn.Write(p)
	}
	defer o.mutex.Unlock()
	if len(o.held) > o.limit {
		return 0, errOverfull
	}
	o.offered = p
	if o.isClear() {
		_ = o.raw.Write(o.offer)
	}
	if len(o.offered) > 0 {
		o.held = append(o.held, o.offered...)
		o.onHold()
	}
	o.offered = nil
	return len(p), nil
}

// IsClear reports whether a write would go straight to the socket.
func (o *Outlet) IsClear() bool {
	o.mutex.Lock()
	defer o.mutex.Unlock()
	return o.isClear()
}

func (o *Outlet) isClear() bool {
	return o.raw != nil && o.onHold != nil && len(o.held) == 0 && !o.flushing
}

// Flush waits until the socket has taken what is held, for at most patience unless that is 0.
// After a failure nothing more reaches the socket.
func (o *Outlet) Flush(patience time.Duration) error {
	o.mutex.Lock()
	held := o.held
	if len(held) == 0 {
		o.mutex.Unlock()
		return nil
	}
	o.held, o.flushing = nil, true
	o.mutex.Unlock()
	if err := o.writeWithin(held, patience); err != nil {
		return err
	}
	o.mutex.Lock()
	defer o.mutex.Unlock()
	if o.held == nil && cap(held) <= keptBytes {
		o.held = held[:0]
	}
	o.flushing = false
	return nil
}

func (o *Outlet) writeWithin(p []byte, patience time.Duration) error {
	if patience != 0 {
		if err := o.SetWriteDeadline(time.Now().Add(patience)); err != nil {
			return err
		}
		defer func() { _ = o.SetWriteDeadline(time.Time{}) }() // or it would refuse later writes
	}
	_, err := o.Conn.Write(p)
	return err
}
