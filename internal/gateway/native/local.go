package native

import (
	"context"
	"log/slog"
	"net"
	"sync"
	"sync/atomic"

	"github.com/tenor/tenor/internal/encoding/frame"
	"github.com/tenor/tenor/internal/gateway/wait"
	"github.com/tenor/tenor/internal/venue/query"
	"github.com/tenor/tenor/message"
)

// LocalLinks starts the names of the links that only a local connection may use.
const LocalLinks = "tenor-http"

type localSocket struct {
	net.Conn
	caller context.Context
	near   *Local
}

// Local is the caller's end of a connection from within the process.
type Local struct {
	net.Conn
	served atomic.Pointer[connection] // from its welcome on
	token  atomic.Uint64              // for the next command
}

// Renew has the login journaled again with another token, just before the next command and
// with no sync of its own. The last command must have been answered. Zero does nothing.
func (l *Local) Renew(token uint64) { l.token.Store(token) }

// IsLoggedIn is false once anyone can have heard of a change to the user.
func (l *Local) IsLoggedIn() bool {
	c := l.served.Load()
	if c == nil {
		return false
	}
	c.server.hub.mutex.Lock() // so that no batch is half published
	defer c.server.hub.mutex.Unlock()
	return c.life.Err() == nil
}

// renewLogin queues what Renew has asked for.
func (in *intake) renewLogin() error {
	socket, local := in.socket.(localSocket)
	if !local {
		return nil
	}
	login := in.login.Connect
	if login.Token = socket.near.token.Swap(0); login.Token == 0 {
		return nil
	}
	return in.sender.Add(in.received, message.Origin{}, &login)
}

// Connect opens a connection from within the process, so that another gateway
// has this one's logins, limits and views. It has no buffer and no TLS.
// Once ctx has ended, its login displaces nobody.
func (s *Server) Connect(ctx context.Context) (*Local, error) {
	pipe, far := net.Pipe()
	near := &Local{Conn: pipe}
	select {
	case s.locals <- localSocket{far, ctx, near}:
		return near, nil
	case <-s.life.Done():
		return nil, errStopping
	}
}

func (s *Server) acceptLocal(work *sync.WaitGroup) {
	for {
		select {
		case socket := <-s.locals:
			s.take(socket, work)
		case <-s.life.Done():
			return
		}
	}
}

func (c *connection) isLocal() bool {
	_, local := c.socket.(localSocket)
	return local
}

// abandoned says why a local caller has stopped waiting, if it has. Its next login may have overtaken this one.
func (c *connection) abandoned() error {
	if socket, local := c.socket.(localSocket); local {
		return socket.caller.Err()
	}
	return nil
}

// logLevel keeps local connections, which may last for one command, out of the usual log.
func (c *connection) logLevel() slog.Level {
	if c.isLocal() {
		return slog.LevelDebug
	}
	return slog.LevelInfo
}

// Authenticate checks a secret as a login does, and journals nothing. It calls Confirm first. A refusal is a *frame.Logout.
func (s *Server) Authenticate(ctx context.Context, user message.User, secret string) (query.Account, error) {
	if err := s.Confirm(ctx); err != nil {
		return query.Account{}, err
	}
	now, err := s.authenticate(ctx, frame.Login{Connect: message.Connect{LinkName: message.LinkName{User: user}}, Secret: secret})
	s.learnLimits(now)
	return now.account, err
}

// Pace charges a request that is not a command to a user's message limit, and waits for its turn.
func (s *Server) Pace(ctx context.Context, account query.Account) error {
	throttle := s.hub.limits.throttleFor(account)
	if delay := throttle.charge(nil); delay > 0 {
		return wait.Sleep(ctx, delay)
	}
	return nil
}
