package native

import (
	"context"
	"crypto/tls"
	"errors"
	"io"
	"log/slog"
	"net"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/tenor/tenor/internal/encoding/frame"
	"github.com/tenor/tenor/internal/gateway/socket"
	"github.com/tenor/tenor/internal/gateway/wait"
	"github.com/tenor/tenor/internal/venue/query"
	"github.com/tenor/tenor/message"
)

const (
	// linger is how long a peer has to read its logout.
	linger = time.Second
	// writeBytes is how much a peer must take within the write deadline.
	writeBytes = 128 << 10
	// directBytes is the most that is written by another goroutine than the writer.
	directBytes = 32 << 10
)

// connection is one TCP connection. Its own goroutine logs in and then reads,
// another writes what the socket cannot take at once, and a third catches up on past events.
//
// Anyone may stop it, and the first cause is what the client is told. Its
// goroutine then flushes the commands that it has read, journals the disconnect,
// and only then queues the logout, so those commands are still answered.
type connection struct {
	server *Server
	socket net.Conn
	outlet *socket.Outlet // over socket
	stream net.Conn       // outlet, or TLS over it
	frames *frame.Reader
	outbox *outbox
	life   context.Context
	cancel context.CancelCauseFunc
	writer sync.WaitGroup

	// These are fixed by the login.
	login    frame.Login // without its secret
	account  query.Account
	link     query.Link
	released chan struct{} // closed once the link is free for another connection

	// events belongs to the hub while live is set, and otherwise to the catching up.
	events             eventStream
	live               atomic.Bool
	joined, fellBehind wait.Bell
	caughtUpTo         atomic.Uint64 // a seq, for heartbeats while live is not set
}

func (s *Server) newConnection(accepted net.Conn) *connection {
	outlet := socket.NewOutlet(accepted)
	c := &connection{
		server: s, socket: accepted, outlet: outlet, stream: outlet, outbox: newOutbox(s.config.OutboxBytes),
		released: make(chan struct{}), joined: wait.NewBell(), fellBehind: wait.NewBell(),
	}
	if s.config.TLS != nil && !c.isLocal() {
		c.stream = tls.Server(outlet, s.config.TLS)
	}
	c.frames = frame.NewReader(c.stream, frame.MaxLoginBytes)
	c.life, c.cancel = context.WithCancelCause(s.life)
	return c
}

// stop ends the connection in good order. It never blocks.
func (c *connection) stop(cause error) { c.cancel(cause) }

// cutOff is stop for a connection that must be sent nothing more.
func (c *connection) cutOff(logout *frame.Logout) {
	c.stop(logout)
	c.outbox.close(logout)
}

// send queues whole frames, or drops a reader that has fallen behind.
func (c *connection) send(frames []byte) {
	if logout := c.outbox.put(frames); logout != nil {
		c.stop(logout)
	}
}

// sendNow is send, but spares waking the writer if that has nothing to do. It never waits for the peer.
func (c *connection) sendNow(frames []byte) {
	if len(frames) > directBytes || !c.outbox.bypass(frames, c.writeIfClear) {
		c.send(frames)
	}
}

func (c *connection) writeIfClear(frames []byte) bool {
	if !c.outlet.IsClear() {
		return false
	}
	if _, err := c.stream.Write(frames); err != nil {
		c.stop(err)
	}
	return true
}

// serve runs the connection's whole life, and gives back its place.
func (c *connection) serve(place wait.Semaphore) {
	defer place.Release()
	defer c.server.visits.Delete(c)
	interrupted := make(chan struct{})
	context.AfterFunc(c.life, func() {
		_ = c.socket.SetReadDeadline(time.Unix(1, 0))
		close(interrupted)
	})
	admitted := c.server.converse(c)
	<-interrupted

	cause := context.Cause(c.life)
	logout, _ := errors.AsType[*frame.Logout](cause)
	level := c.logLevel()
	if logout != nil && logout.Code == frame.CodeNotLeader || c.login.Link == frame.ProbeLink {
		level = slog.LevelDebug // every client asks many times in an election
	}
	c.server.log.Log(c.life, level, "connection ended", "peer", c.socket.RemoteAddr().String(), "user", c.login.User, "link", c.login.Link, "cause", cause)
	c.outbox.close(logout)
	if logout != nil {
		c.sayLogout(admitted)
	}
	_ = c.socket.Close()
	c.writer.Wait()
}

// converse returns once the connection is stopped and its end is journaled.
func (c *connection) converse() (admitted bool) {
	s := c.server
	var catchingUp sync.WaitGroup
	defer s.hub.remove(c)
	defer catchingUp.Wait()
	defer s.release(c) // first, so that cancel on disconnect never waits for a replay
	if err := s.logIn(c); err != nil {
		c.stop(err)
		return false
	}
	s.log.Log(c.life, c.logLevel(), "logged in", "peer", c.socket.RemoteAddr().String(), "user", c.login.User, "link", c.login.Link)
	c.outlet.Start(2*writeBytes, c.outbox.filled.Ring)
	c.writer.Go(c.write)
	catchingUp.Go(c.keepUp)
	if c.isLocal() && c.login.From.Seq == 0 {
		c.awaitLive() // or an operator who changes its own user could be cut off before the answer
	}
	c.stop(newIntake(c).run())
	return true
}

// sayLogout sees the outbox written, then reads until the peer hangs up. Closing a
// socket with unread input resets it, which can destroy the logout on its way.
func (c *connection) sayLogout(writerRuns bool) {
	_ = c.socket.SetReadDeadline(time.Time{})
	timeout := time.AfterFunc(linger, func() { _ = c.socket.Close() })
	defer timeout.Stop()
	if !writerRuns {
		_ = c.socket.SetWriteDeadline(time.Time{})
		c.write()
	}
	c.writer.Wait()
	if tcp, ok := c.socket.(*net.TCPConn); ok && tcp.CloseWrite() == nil {
		_, _ = io.Copy(io.Discard, tcp)
	}
}

// fill waits for more input until the time allowed is over.
func (c *connection) fill(since time.Time, allowed time.Duration) error {
	if err := c.socket.SetReadDeadline(since.Add(allowed)); err != nil {
		return err
	}
	// Looked at after the deadline is set, which may have undone an interruption.
	if c.life.Err() != nil {
		return context.Cause(c.life)
	}
	err := c.frames.Fill()
	if errors.Is(err, os.ErrDeadlineExceeded) {
		return frame.Logoutf(frame.CodeSilent, "the venue waited %s for a frame from the client", allowed)
	}
	return err
}

func (c *connection) write() {
	beat := time.NewTimer(frame.UntilBeat(c.beat()))
	defer beat.Stop()
	var frames []byte
	for last := false; !last; {
		var heartbeat []byte
		select {
		case <-c.outbox.filled:
		case <-beat.C:
			beat.Reset(frame.UntilBeat(c.beat()))
			// Read before the outbox is emptied, so that it follows the events that it covers.
			heartbeat = frame.AppendHeartbeat(nil, c.sentThrough())
		}
		if frames, last = c.outbox.take(frames); !last {
			frames = append(frames, heartbeat...)
		}
		if err := c.writeAll(frames); err != nil {
			c.stop(err)
			return
		}
		c.outbox.written()
	}
}

// sentThrough returns the seq up to which all the connection's events have been
// put in its outbox, if that is still open.
func (c *connection) sentThrough() message.Seq {
	// In this order, because a batch that ends being live does so before it counts as published.
	if published := c.server.hub.lastPublished(); c.live.Load() {
		return published
	}
	return message.Seq(c.caughtUpTo.Load())
}

func (c *connection) writeAll(frames []byte) error {
	for {
		if err := c.outlet.Flush(c.server.silence()); err != nil || len(frames) == 0 {
			return err
		}
		n, err := c.stream.Write(frames[:min(len(frames), writeBytes)])
		if err != nil {
			return err
		}
		frames = frames[n:]
	}
}
