package fix

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"net"
	"sync"
	"time"
)

const (
	chunkBytes      = 32 << 10
	maxWaitingBytes = 16 << 20 // for a peer to read
	maxAheadBytes   = 16 << 20 // from a peer that leaves a gap unfilled, all of which the engine keeps
)

var (
	errSlow   = errors.New("the peer has stopped reading")
	errHungUp = errors.New("the connection was closed")
)

// relay carries frames both ways until the session ends, and stops the engine.
func (s *session) relay(conn net.Conn, peer *bufio.Reader) {
	var inward, outward sync.WaitGroup
	waiting := &backlog{more: make(chan struct{}, 1)}
	inward.Go(func() { s.carryIn(peer) })
	outward.Go(func() { s.drainEngine(waiting) })
	outward.Go(func() { s.carryOut(conn, waiting) })
	select {
	case <-s.life.Done():
	case <-s.venue.Done():
		s.end(s.venue.Err())
	}
	// The link goes first, so that the last answers precede the Logout and no sender is left waiting on it.
	s.closeLink()
	s.engine.acceptor.Stop()
	_ = s.engine.conn.SetDeadline(time.Now().Add(time.Second))
	outward.Wait()
	_ = conn.Close()
	_ = s.engine.conn.Close()
	inward.Wait()
}

func (s *session) carryIn(peer *bufio.Reader) {
	// The engine takes what has come, then sees the end and closes its side.
	defer func() { _ = s.engine.conn.CloseWrite() }()
	expected, ahead := 0, 0
	for frame, err := s.logon.frame, error(nil); err == nil; {
		if _, err = s.engine.conn.Write(frame); err != nil {
			return
		}
		if next := s.store.NextTargetMsgSeqNum(); next != expected {
			expected, ahead = next, 0
		}
		frame, err = readFrame(peer, maxBodyBytes)
		switch ahead += len(frame); {
		case err == nil && ahead > maxAheadBytes:
			err = garbled("message %d is still missing", expected)
		case err == nil && bodyOf(frame).Type == msgLogon:
			err = garbled("a second Logon")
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

// backlog holds what waits for the peer, so that the engine, which spins on a full socket, never meets one.
type backlog struct {
	mutex sync.Mutex
	bytes []byte
	more  chan struct{}
}

func (b *backlog) add(data []byte) bool {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if len(b.bytes)+len(data) > maxWaitingBytes {
		return false
	}
	b.bytes = append(b.bytes, data...)
	select {
	case b.more <- struct{}{}:
	default:
	}
	return true
}

func (b *backlog) take() (chunk []byte) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	size := min(len(b.bytes), chunkBytes)
	chunk, b.bytes = b.bytes[:size], b.bytes[size:]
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
			_ = conn.SetWriteDeadline(time.Now().Add(s.gateway.config.writePatience))
			if _, err := conn.Write(chunk); err != nil || errors.Is(context.Cause(s.life), errSlow) {
				s.end(fmt.Errorf("%w: %w", errSlow, err))
				_ = conn.Close()
				return
			}
		}
	}
}
