package fix

import (
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net"
	"time"

	"golang.org/x/sys/unix"

	"github.com/tenor/tenor/internal/gateway/fix/session"
	"github.com/tenor/tenor/internal/gateway/fix/tagvalue"
)

// A peer that reads slowly holds up first the venue's events, and then its own requests.
const (
	eventsPauseBytes   = 4 << 20
	requestsPauseBytes = 16 << 20
)

var (
	errSlow   = errors.New("the peer has stopped reading")
	errHungUp = errors.New("the connection was closed")
)

// output is what waits for the peer, in order.
type output struct {
	parcels  []parcel
	sealed   int // how many of them a sync covers
	bytes    int
	spare    []byte
	isBroken bool
	isClosed bool // no more will come

	// Syncs are counted from 1, so that a command can wait for one.
	isDue           bool
	started, synced uint64
}

// parcel is some frames, or a resend, whose frames are read only when their turn comes.
type parcel struct {
	frames []byte
	resend *session.Resend
}

func (o *output) add(frame []byte) {
	last := len(o.parcels) - 1
	if last < o.sealed || o.parcels[last].resend != nil || len(o.parcels[last].frames) >= pieceBytes {
		o.parcels, o.spare = append(o.parcels, parcel{frames: o.spare}), nil
		last++
	}
	o.parcels[last].frames = append(o.parcels[last].frames, frame...)
	o.bytes += len(frame)
}

func (o *output) addResend(resend *session.Resend) {
	o.parcels = append(o.parcels, parcel{resend: resend})
	o.bytes += pieceBytes
}

func (o *output) dropResends() {
	for _, p := range o.parcels {
		if p.resend != nil {
			p.resend.Through = 0
		}
	}
}

// askForSync returns the number of the sync that will cover all changes so far.
func (c *connection) askForSync() uint64 {
	if !c.output.isDue {
		c.output.isDue = true
		c.due.Ring()
	}
	return c.output.started + 1
}

// write makes one sync for all that is waiting, and then sends it, until the output is closed.
func (c *connection) write() {
	var frames []byte
	for {
		c.lock()
		if c.output.spare == nil {
			c.output.spare = frames[:0]
		}
		c.sync()
		frames = c.nextFrames()
		isIdle, isOver := c.output.sealed == 0 && !c.output.isDue, c.output.isClosed || c.err != nil
		isBroken := c.output.isBroken || c.err != nil
		c.moved.Broadcast()
		c.unlock()
		if len(frames) > 0 && !isBroken {
			c.writeFrames(frames)
		}
		if isIdle && isOver {
			return
		} else if isIdle {
			<-c.due
		}
	}
}

// sync lets go of the lock meanwhile.
func (c *connection) sync() {
	o := &c.output
	if !o.isDue {
		return
	}
	o.isDue, o.sealed = false, len(o.parcels)
	o.started++
	began, wait := time.Now(), c.startSync()
	c.unlock()
	err := wait()
	c.gateway.metrics.syncs.Observe(time.Since(began).Seconds())
	c.lock()
	if c.note(err); c.err == nil {
		o.synced++
		c.release()
	}
}

func (c *connection) nextFrames() []byte {
	o := &c.output
	if o.sealed == 0 {
		return nil
	}
	first := o.parcels[0]
	size := len(first.frames)
	if first.resend != nil {
		if size = pieceBytes; !o.isBroken && c.err == nil && !first.resend.IsDone() {
			return c.resendSome(first.resend, c.now)
		}
	}
	o.parcels[0] = parcel{}
	o.parcels, o.sealed, o.bytes = o.parcels[1:], o.sealed-1, o.bytes-size
	return first.frames
}

func (c *connection) writeFrames(frames []byte) {
	_ = c.conn.SetWriteDeadline(time.Now().Add(c.gateway.config.writePatience))
	if _, err := c.conn.Write(frames); err != nil {
		c.end(fmt.Errorf("%w: %w", errSlow, err))
		_ = c.conn.Close()
		c.take(func(t *turn) {
			t.output.isBroken = true
			t.machine.Disconnected()
		})
		return
	}
	lines := c.gateway.messages.begin(c.identity, outgoing)
	for frame := range tagvalue.Frames(frames) {
		lines.add(frame)
	}
	c.gateway.metrics.sent.Add(float64(lines.finish()))
}

// read returns the error with which the peer's side ended.
func (c *connection) read(input *tagvalue.Scanner) (err error) {
	var m *tagvalue.Message
	for ; err == nil; err = input.Fill(c.conn) {
		lines := c.gateway.messages.begin(c.identity, incoming)
		for piece := input.Next(); piece != nil; piece = input.Next() {
			var garbled error
			if m, garbled = dictionary().ParseNext(piece, m); garbled != nil {
				c.gateway.metrics.garbled.Inc()
				lines.addGarbled(len(piece), garbled)
			} else {
				c.receive(m)
				lines.add(piece)
			}
		}
		c.gateway.metrics.received.Add(float64(lines.finish()))
	}
	c.take(func(t *turn) {
		t.machine.Disconnected()
		t.moved.Broadcast()
	})
	c.end(errHungUp)
	return err
}

func (c *connection) receive(m *tagvalue.Message) {
	c.lock()
	defer c.unlock()
	for c.life.Err() == nil && (c.output.bytes > requestsPauseBytes || len(c.link.ready) > maxLoad) {
		c.isHeld = true
		c.moved.Wait()
		c.isHeld, c.now = false, c.gateway.config.clock()
	}
	if c.machine.Receive(m, c.now); !c.machine.IsOpen() || m.Type == tagvalue.Heartbeat {
		c.moved.Broadcast()
	}
}

// linger gives a peer that has logged out the time to read to the end, and reports whether it did.
// One that closes with anything unread resets the connection, or never acknowledges the last bytes.
func (c *connection) linger(read <-chan error) (delivered bool) {
	socket := c.conn
	if secure, ok := socket.(*tls.Conn); ok {
		_ = secure.CloseWrite()
		socket = secure.NetConn()
	}
	tcp, ok := socket.(*net.TCPConn)
	if !ok || tcp.CloseWrite() != nil && !isAcknowledged(tcp) {
		return false
	}
	select {
	case err := <-read:
		if !errors.Is(err, io.EOF) {
			return false
		}
	case <-c.hurried:
	case <-time.After(logoutWait):
	}
	c.lock()
	defer c.unlock()
	return c.machine.PeerLoggedOut() && !c.output.isBroken && (isAcknowledged(tcp) || c.await(logoutWait/4, nil, func() bool { return isAcknowledged(tcp) }))
}

// isAcknowledged reports whether the peer's machine has taken every byte.
func isAcknowledged(tcp *net.TCPConn) (all bool) {
	raw, err := tcp.SyscallConn()
	return err == nil && raw.Control(func(fd uintptr) {
		waiting, err := unix.IoctlGetInt(int(fd), unix.TIOCOUTQ)
		all = err == nil && waiting == 0
	}) == nil && all
}
