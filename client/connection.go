package client

import (
	"context"
	"net"
	"sync"
	"time"

	"github.com/tenor/tenor/internal/encoding/frame"
)

// loneBytes is little enough for an idle socket to take without blocking.
const loneBytes = 4 << 10

// connection is one TCP connection.
//
// Writes have no deadline, since a venue that is enforcing a message limit stops
// reading. A dead venue shows by its silence, and closing the socket frees the writer.
type connection struct {
	address   string
	socket    net.Conn
	stream    net.Conn // socket, or TLS over it
	frames    *frame.Reader
	heartbeat time.Duration
	wake      chan struct{}

	// These belong to the reading goroutine.
	doubt    time.Duration // the silence after which the client looks for another leader
	lastBeat time.Time

	// The client's lock guards these.
	control []byte // frames other than commands, yet to be written
	writing bool
	out     []byte // belongs to whoever set writing
}

func newConnection(address string, socket, stream net.Conn) *connection {
	return &connection{address: address, socket: socket, stream: stream, frames: frame.NewReader(stream, frame.MaxServerBytes), wake: make(chan struct{}, 1), doubt: quietTime}
}

func (conn *connection) close() { _ = conn.socket.Close() }

// abort discards what is unsent. A login that arrived late would displace the next.
func (conn *connection) abort() {
	if tcp, ok := conn.socket.(*net.TCPConn); ok {
		_ = tcp.SetLinger(0) // it fails only if the socket is closed
	}
	conn.close()
}

func (conn *connection) queue(frames []byte) {
	conn.control = append(conn.control, frames...)
	conn.wakeWriter()
}

func (conn *connection) wakeWriter() {
	select {
	case conn.wake <- struct{}{}:
	default:
	}
}

// serve reads and writes until the connection ends, and returns why it did.
func (c *Client) serve(conn *connection) error {
	ctx, cancel := context.WithCancel(c.life)
	context.AfterFunc(ctx, conn.close)
	var writer sync.WaitGroup
	writer.Go(func() { c.write(ctx, conn) })
	err := c.read(conn)
	cancel()
	writer.Wait()
	return err
}

// transmit sees to the writing of a new command. A lone one is written at once, by
// its sender. Others gather while the writing goroutine is busy.
func (c *Client) transmit() {
	switch conn := c.connection; {
	case conn == nil:
	case c.window.count() == 1 && len(c.window.frames)-c.window.head <= loneBytes:
		c.flush(conn)
	default:
		conn.wakeWriter()
	}
}

func (c *Client) write(ctx context.Context, conn *connection) {
	timer := time.NewTimer(frame.UntilBeat(conn.heartbeat))
	defer timer.Stop()
	for {
		beat := false
		select {
		case <-ctx.Done():
			return
		case <-conn.wake:
		case <-timer.C:
			timer.Reset(frame.UntilBeat(conn.heartbeat))
			beat = true
		}
		c.mutex.Lock()
		if beat {
			conn.control = frame.AppendEmpty(conn.control, frame.TypeAlive)
		}
		c.flush(conn)
		c.mutex.Unlock()
	}
}

// flush writes what is waiting, and lets go of the lock meanwhile. After a failed
// write it writes no more, and leaves the reader to find the cause: a logout may
// be waiting there.
func (c *Client) flush(conn *connection) {
	if conn.writing || !c.hasOutput(conn) {
		return
	}
	conn.out = append(c.window.appendUnsent(conn.out[:0]), conn.control...)
	conn.control, conn.writing = conn.control[:0], true
	c.mutex.Unlock()
	_, err := conn.stream.Write(conn.out)
	c.mutex.Lock()
	if conn.writing = err != nil; !conn.writing && c.hasOutput(conn) {
		conn.wakeWriter()
	}
}

func (c *Client) hasOutput(conn *connection) bool {
	return c.window.hasUnsent() || len(conn.control) > 0
}
