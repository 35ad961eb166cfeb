package client

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"net"
	"syscall"
	"time"

	"github.com/tenor/tenor/internal/frame"
	"github.com/tenor/tenor/message"
)

const (
	dialTimeout  = 5 * time.Second
	loginTimeout = 30 * time.Second
	firstBackoff = 5 * time.Millisecond
	lastBackoff  = 500 * time.Millisecond
)

// run serves one connection after another.
func (c *Client) run(conn *connection) {
	defer close(c.done)
	for conn != nil {
		err := c.serve(conn)
		closing := c.disconnected()
		if closing {
			c.end(ErrClosed)
			return
		}
		conn = c.reconnect(err)
	}
}

// reconnect returns nil if the client has stopped instead.
func (c *Client) reconnect(cause error) *connection {
	for backoff := firstBackoff; c.life.Err() == nil; backoff = min(2*backoff, lastBackoff) {
		c.report(cause)
		if isFatal(cause) {
			c.end(cause)
			break
		}
		select {
		case <-c.life.Done():
		case <-time.After(backoff/2 + rand.N(backoff/2)):
		}
		conn, err := c.connect(c.life, true)
		if err == nil {
			c.report(nil)
			return conn
		}
		cause = err
	}
	return nil
}

func (c *Client) report(err error) {
	if c.config.OnConnection != nil {
		c.config.OnConnection(err)
	}
}

func (c *Client) connect(ctx context.Context, resume bool) (*connection, error) {
	ctx, cancel := context.WithTimeout(ctx, loginTimeout)
	defer cancel()
	socket, err := (&net.Dialer{Timeout: dialTimeout}).DialContext(ctx, "tcp", c.config.Address)
	if err != nil {
		return nil, err
	}
	conn := newConnection(socket, c.secure(socket))
	stop := context.AfterFunc(ctx, conn.close)
	welcome, err := conn.logIn(c.login(resume))
	if !stop() {
		err = ctx.Err()
	}
	if err == nil {
		err = c.connected(conn, welcome, resume)
	}
	if err != nil {
		conn.close()
		return nil, fmt.Errorf("logging in to %s as %s: %w", c.config.Address, c.config.User, err)
	}
	return conn, nil
}

func (c *Client) secure(socket net.Conn) net.Conn {
	if c.config.TLS == nil {
		return socket
	}
	config := c.config.TLS.Clone()
	if config.ServerName == "" {
		config.ServerName, _, _ = net.SplitHostPort(c.config.Address) // dialling has checked it
	}
	return tls.Client(socket, config)
}

func (c *Client) login(resume bool) frame.Login {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	name := message.LinkName{User: c.config.User, Link: c.config.Link}
	return frame.Login{
		Connect: message.Connect{LinkName: name, Token: c.token, Resume: resume, CancelOnDisconnect: c.config.CancelOnDisconnect, Software: c.config.Software},
		Applied: c.window.applied, From: c.next, Secret: c.config.Secret,
	}
}

func (conn *connection) logIn(login frame.Login) (frame.Welcome, error) {
	_, err := conn.stream.Write(login.Append(nil))
	for err == nil {
		f, ok, fault := conn.frames.Next()
		switch {
		case fault != nil:
			return frame.Welcome{}, broken(fault)
		case !ok:
			err = conn.frames.Fill()
		case f.Type == frame.TypeLogout:
			err = parseLogout(f.Body)
		case f.Type == frame.TypeWelcome:
			return parseWelcome(f.Body)
		}
	}
	if errors.Is(err, io.EOF) || errors.Is(err, syscall.ECONNRESET) {
		err = fmt.Errorf("the server hung up without an answer, as it does if it expects TLS and gets none: %w", err)
	}
	return frame.Welcome{}, err
}

func parseWelcome(body []byte) (frame.Welcome, error) {
	welcome, err := frame.ParseWelcome(body)
	if err == nil && welcome.Heartbeat == 0 {
		err = errors.New("its heartbeat interval is zero")
	}
	if err != nil {
		return welcome, broken(err)
	}
	return welcome, nil
}

// connected makes conn the current connection, unless the venue's account of the
// link contradicts the client's. The venue checks that too, but no order should
// rest on its doing so.
func (c *Client) connected(conn *connection, welcome frame.Welcome, resume bool) error {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	w := &c.window
	switch {
	case welcome.Last < w.applied || welcome.Seq < c.next.Seen():
		return &Logout{Code: CodeVenueBehind, Text: fmt.Sprintf("the venue is at seq %d and command %d, behind this client's seq %d and command %d",
			welcome.Seq, welcome.Last, c.next.Seen(), w.applied)}
	case !resume:
		w.applied, w.last = welcome.Last, welcome.Last
	case welcome.Last > w.last:
		return &Logout{Code: CodeLinkTaken, Text: fmt.Sprintf("the link is at command %d, but this client has sent only %d", welcome.Last, w.last)}
	}
	if c.next == (frame.Position{}) {
		c.next = frame.AfterCommand(welcome.Seq)
	}
	w.drop(welcome.Last)
	w.rewind()
	c.position, c.connection, conn.heartbeat = c.next, conn, welcome.Heartbeat
	for _, s := range c.subscriptions {
		conn.queue(s.request.Append(nil))
	}
	conn.wakeWriter()
	return nil
}

// disconnected reports whether Close has been called.
func (c *Client) disconnected() (closing bool) {
	c.mutex.Lock()
	c.connection, c.position, closing = nil, c.next, c.closing
	c.mutex.Unlock()
	c.markStale()
	return closing
}
