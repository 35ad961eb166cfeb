package fix

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"net"
	"slices"
	"strconv"
	"sync"
	"time"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/internal/gateway/wait"
)

const (
	chunkBytes      = 32 << 10
	maxWaitingBytes = 16 << 20 // for a peer to read
	resendBytes     = 1 << 20  // of those, beyond which a resend pauses
	maxAheadBytes   = 16 << 20 // from a peer that leaves a gap unfilled, all of which the engine keeps
)

var (
	errSlow   = errors.New("the peer has stopped reading")
	errHungUp = errors.New("the connection was closed")
)

// relay carries frames both ways until the session ends, and stops the engine.
func (s *session) relay(conn net.Conn, peer *bufio.Reader) {
	var inward, outward sync.WaitGroup
	inward.Go(func() { s.carryIn(peer) })
	outward.Go(func() { s.drainEngine(s.waiting) })
	outward.Go(func() { s.carryOut(conn, s.waiting) })
	select {
	case <-s.life.Done():
	case <-s.venue.Done():
		s.end(s.venue.Err())
	}
	// The link goes first, so that the last answers precede the Logout and no sender is left waiting on it.
	s.closeLink()
	s.engine.acceptor.Stop()
	_ = s.engine.conn.SetDeadline(time.Now().Add(defaultPatience))
	outward.Wait()
	if logout, ok := errors.AsType[*client.Logout](context.Cause(s.life)); ok && !s.answered {
		s.logon.refuse(conn, logout.Text, !logout.Retry) // the link ended before the engine began
	}
	_ = conn.Close()
	_ = s.engine.conn.Close()
	inward.Wait()
}

func (s *session) carryIn(peer *bufio.Reader) {
	// The engine takes what has come, then sees the end and closes its side.
	defer func() { _ = s.engine.conn.CloseWrite() }()
	var ahead unhandled
	for frame, err := s.logon.frame, error(nil); err == nil; {
		if _, err = s.engine.conn.Write(frame); err != nil {
			return
		}
		frame, err = readFrame(peer, maxBodyBytes)
		switch expected := s.store.NextTargetMsgSeqNum(); {
		case err != nil:
		case typeOf(frame) == msgLogon:
			err = garbled("a second Logon")
		case !ahead.add(frame, expected):
			err = garbled("message %d is still missing", expected)
		}
		if errors.Is(err, errGarbled) {
			s.end(err)
			_, _ = peer.Discard(maxAheadBytes) // leaves the engine time for its Logout
		} else if err != nil {
			// The engine may be waiting for a venue that is down.
			timer := time.AfterFunc(defaultPatience, func() { s.end(errHungUp) })
			context.AfterFunc(s.life, func() { timer.Stop() })
		}
	}
}

// unhandled counts the frames that the engine has yet to reach.
type unhandled struct {
	frames []frameSize
	bytes  int
}

type frameSize struct{ seq, bytes int }

// add reports whether they are within the limit.
func (u *unhandled) add(frame []byte, expected int) bool {
	seq, _ := strconv.Atoi(bodyOf(frame).Fields[tagMsgSeqNum])
	u.frames, u.bytes = append(u.frames, frameSize{seq, len(frame)}), u.bytes+len(frame)
	for len(u.frames) > 0 && u.frames[0].seq < expected {
		u.frames, u.bytes = u.frames[1:], u.bytes-u.frames[0].bytes
	}
	if u.bytes > maxAheadBytes { // those that filled a gap came out of order
		u.frames = slices.DeleteFunc(u.frames, func(f frameSize) bool {
			if f.seq < expected {
				u.bytes -= f.bytes
			}
			return f.seq < expected
		})
	}
	return u.bytes <= maxAheadBytes
}

// backlog holds what waits for the peer, so that the engine, which spins on a full socket, never meets one.
type backlog struct {
	mutex      sync.Mutex
	bytes      []byte
	more, less wait.Bell
}

func newBacklog() *backlog {
	return &backlog{more: wait.NewBell(), less: wait.NewBell()}
}

func (b *backlog) size() int {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return len(b.bytes)
}

func (b *backlog) awaitRoom(ctx context.Context) error {
	for b.size() > resendBytes {
		if err := b.less.Await(ctx); err != nil {
			return err
		}
	}
	return nil
}

func (b *backlog) add(data []byte) bool {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if len(b.bytes)+len(data) > maxWaitingBytes {
		return false
	}
	b.bytes = append(b.bytes, data...)
	b.more.Ring()
	return true
}

func (b *backlog) take() (chunk []byte) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	size := min(len(b.bytes), chunkBytes)
	chunk, b.bytes = b.bytes[:size], b.bytes[size:]
	b.less.Ring()
	return chunk
}

func (s *session) drainEngine(waiting *backlog) {
	defer close(waiting.more)
	buffer, overflowed := make([]byte, chunkBytes), false
	for {
		n, err := s.engine.conn.Read(buffer)
		if overflowed = overflowed || !waiting.add(buffer[:n]); overflowed {
			s.end(errSlow)
		}
		if err != nil {
			s.end(errHungUp)
			return
		}
	}
}

func (s *session) carryOut(conn net.Conn, waiting *backlog) {
	for range waiting.more {
		for chunk := waiting.take(); len(chunk) > 0; chunk = waiting.take() {
			if err := s.store.sync(); err != nil {
				s.fail(err)
				return
			}
			s.answered = true
			_ = conn.SetWriteDeadline(time.Now().Add(s.gateway.config.writePatience))
			if _, err := conn.Write(chunk); err != nil || errors.Is(context.Cause(s.life), errSlow) {
				s.end(fmt.Errorf("%w: %w", errSlow, err))
				_ = conn.Close()
				return
			}
		}
	}
}
