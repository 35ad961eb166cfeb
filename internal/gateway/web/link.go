package web

import (
	"cmp"
	"context"
	"encoding/json"
	"time"

	"github.com/tenor/tenor/internal/encoding/frame"
	"github.com/tenor/tenor/internal/gateway/native"
	"github.com/tenor/tenor/message"
)

// software is exempt from registration, as the venue's own.
const software = "tenor"

// link is a connection to the native gateway, which serves one request at a time. It does not
// reconnect, as package client would: an HTTP client does that itself, perhaps to another node.
type link struct {
	ctx     context.Context
	end     context.CancelCauseFunc
	socket  *native.Local
	frames  *frame.Reader
	welcome frame.Welcome // whose Last and Seq follow the link's answers
	// untie lets the link outlive its request, and reports false if that has already ended.
	untie func() bool
}

func (l *link) close() { l.end(nil) }

// tieTo ends the link when a request ends.
func (l *link) tieTo(request context.Context) {
	l.untie = context.AfterFunc(request, func() { l.end(request.Err()) })
}

func (c *call) logIn(name message.Label, token uint64, from frame.Position) (*link, error) {
	if err := c.ctx.Err(); err != nil {
		return nil, err
	}
	l := new(link)
	l.ctx, l.end = context.WithCancelCause(c.life)
	l.tieTo(c.ctx)
	socket, err := c.gateway.Connect(l.ctx)
	if err != nil {
		l.close()
		return nil, err
	}
	l.socket, l.frames = socket, frame.NewReader(socket, frame.MaxServerBytes)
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

// write is for after send. next reports a failure.
func (l *link) write(frames []byte) { _, _ = l.socket.Write(frames) }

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
			return f, cmp.Or[error](context.Cause(l.ctx), errStopping)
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
