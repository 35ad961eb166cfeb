package web

import (
	"cmp"
	"context"
	"encoding/json"
	"net"
	"time"

	"github.com/tenor/tenor/internal/encoding/frame"
	"github.com/tenor/tenor/message"
)

// software is exempt from registration, as the venue's own.
const software = "tenor"

// link is one request's connection to the native gateway. It does not reconnect,
// as package client would: an HTTP client does that itself, perhaps to another node.
type link struct {
	ctx     context.Context
	socket  net.Conn
	frames  *frame.Reader
	welcome frame.Welcome
	close   context.CancelFunc
}

func (c *call) logIn(name message.Label, token uint64, from frame.Position) (*link, error) {
	ctx, cancel := context.WithCancel(c.ctx)
	socket, err := c.gateway.Connect(ctx)
	if err != nil {
		cancel()
		return nil, err
	}
	l := &link{ctx: ctx, socket: socket, frames: frame.NewReader(socket, frame.MaxServerBytes), close: cancel}
	context.AfterFunc(l.ctx, func() { _ = socket.Close() })
	connect := message.Connect{LinkName: message.LinkName{User: c.user, Link: name}, Token: token, Software: software}
	go func() { _, _ = socket.Write(frame.Login{Connect: connect, From: from, Secret: c.secret}.Append(nil)) }() // next reports a failure
	f, err := l.next()
	if err == nil {
		l.welcome, err = frame.ParseWelcome(f.Body)
	}
	if err != nil {
		l.close()
		return nil, err
	}
	return l, nil
}

// send writes some frames, and then heartbeats until the link is closed. It is called once.
func (l *link) send(frames []byte) {
	go func() {
		beat := time.NewTicker(l.welcome.Heartbeat)
		defer beat.Stop()
		for alive := frame.AppendEmpty(nil, frame.TypeAlive); ; frames = nil {
			if _, err := l.socket.Write(append(frames, alive...)); err != nil {
				return
			}
			select {
			case <-beat.C:
			case <-l.ctx.Done():
				return
			}
		}
	}()
}

// next returns a frame that is good until the next call, or a logout as an error.
func (l *link) next() (frame.Frame, error) { return l.nextOr(func() error { return nil }) }

// nextOr calls idle before it waits.
func (l *link) nextOr(idle func() error) (frame.Frame, error) {
	for {
		f, ok, err := l.frames.Next()
		switch {
		case err != nil:
			return f, err
		case ok && f.Type == frame.TypeLogout:
			logout, err := frame.ParseLogout(f.Body)
			return f, cmp.Or[error](err, logout)
		case ok:
			return f, nil
		}
		if err := idle(); err != nil {
			return f, err
		}
		if l.frames.Fill() != nil {
			return f, cmp.Or[error](l.ctx.Err(), errStopping)
		}
	}
}

func eventJSON(e frame.Event) (json.RawMessage, error) {
	event, err := message.DecodeEvent(e.Event)
	if err != nil {
		return nil, err
	}
	return message.AppendEventJSON(nil, e.Stamp, event), nil
}
