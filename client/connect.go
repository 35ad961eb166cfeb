package client

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net"
	"syscall"

	"github.com/tenor/tenor/internal/encoding/frame"
	"github.com/tenor/tenor/message"
)

// run serves one connection after another.
func (c *Client) run(conn *connection) {
	defer close(c.done)
	for conn != nil {
		err := c.serve(conn)
		closing := c.disconnected(err)
		if closing {
			c.end(ErrClosed)
			return
		}
		conn = c.reconnect(err)
	}
}

// reconnect returns nil if the client has stopped instead.
func (c *Client) reconnect(cause error) *connection {
	if c.life.Err() != nil {
		return nil
	}
	c.report(cause)
	if isFatal(cause) {
		c.end(cause)
		return nil
	}
	conn, err := c.connect(c.life, true)
	if c.life.Err() == nil {
		c.report(err)
	}
	if err != nil {
		c.end(err)
	}
	return conn
}

func (c *Client) report(err error) {
	if c.config.OnConnection != nil {
		c.config.OnConnection(err)
	}
}

// connect finds the leader and logs in. To resume, it tries until that is refused for good.
func (c *Client) connect(ctx context.Context, resume bool) (*connection, error) {
	found := newSearch(c, resume).run(ctx)
	if found.err != nil {
		return nil, found.err
	}
	if err := c.connected(found.conn, found.welcome, resume); err != nil {
		found.conn.close()
		return nil, c.loginFailed(found.address, err)
	}
	c.nodes.settle(found.address)
	return found.conn, nil
}

func (c *Client) loginFailed(address string, cause error) error {
	return fmt.Errorf("logging in to %s as %s: %w", address, c.config.User, cause)
}

func (c *Client) secure(socket net.Conn, address string) net.Conn {
	if c.config.TLS == nil {
		return socket
	}
	config := c.config.TLS.Clone()
	if config.ServerName == "" {
		config.ServerName, _, _ = net.SplitHostPort(address) // dialling has checked it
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
	if w.drop(welcome.Last); c.config.NoResend {
		w.forget()
	}
	w.rewind()
	c.epoch = welcome.Epoch
	c.position, c.connection, conn.heartbeat = c.next, conn, welcome.Heartbeat
	for _, s := range c.subscriptions {
		conn.queue(s.request.Append(nil))
	}
	conn.wakeWriter()
	return nil
}

// disconnected reports whether Close has been called.
func (c *Client) disconnected(cause error) (closing bool) {
	c.mutex.Lock()
	c.connection, c.position, closing = nil, c.next, c.closing
	for _, answered := range c.recaps {
		answered <- recapAnswer{err: cause}
	}
	c.recaps = nil
	c.mutex.Unlock()
	c.markStale()
	return closing
}
