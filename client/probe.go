package client

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/tenor/tenor/internal/encoding/frame"
	"github.com/tenor/tenor/internal/gateway/socket"
	"github.com/tenor/tenor/internal/gateway/wait"
	"github.com/tenor/tenor/message"
)

// To hang up on a venue that is only slow would cancel the link's orders. So a short
// silence ends nothing: it makes the client ask, on other connections, what has happened.
const (
	// quietTime is longer than a cluster's leader leaves between heartbeats.
	quietTime = 300 * time.Millisecond
	// slowLogin is how long a login may go unanswered before the client asks after it.
	slowLogin = 600 * time.Millisecond
	// redialInterval is how long an attempt to connect has before another starts beside it.
	redialInterval = 300 * time.Millisecond
	probePause     = 40 * time.Millisecond
	// maxProbed bounds the addresses that nodes can have the client ask, besides those that it was given.
	maxProbed = 8
)

var (
	errForsaken  = errors.New("it has fallen silent, and the node that leads answers on another")
	errLoginLost = errors.New("the login or its answer was lost on the way")
)

func (c *Client) dial(ctx context.Context, address string) (*connection, error) {
	plain, err := socket.Dialer(c.config.Dial).Dial(ctx, address)
	if err != nil {
		return nil, err
	}
	return newConnection(address, plain, c.secure(plain, address)), nil
}

// probe returns a node's answer, or a zero Logout if it gave none.
func (c *Client) probe(ctx context.Context, address string) Logout {
	ctx, cancel := context.WithTimeout(ctx, dialTimeout)
	defer cancel()
	login := frame.Login{Connect: message.Connect{LinkName: message.LinkName{User: c.config.User, Link: frame.ProbeLink}, Token: c.token}}
	_, err := socket.Race(ctx, redialInterval, func(ctx context.Context) (frame.Welcome, error) {
		conn, err := c.dial(ctx, address)
		if err != nil {
			return frame.Welcome{}, err
		}
		context.AfterFunc(ctx, conn.close)
		return conn.logIn(login)
	}, func(frame.Welcome) {})
	if logout, ok := errors.AsType[*Logout](err); ok {
		return *logout
	}
	return Logout{}
}

// inquiry asks every node about a connection that has fallen silent, until its context ends.
type inquiry struct {
	client  *Client
	known   nodes
	overdue time.Time // when any venue should have sent a heartbeat
	leave   func()

	mutex sync.Mutex
	asked map[string]bool
}

func (q *inquiry) start(ctx context.Context, current string) {
	q.add(ctx, current)
	for _, address := range q.known.listed {
		q.add(ctx, address)
	}
}

func (q *inquiry) add(ctx context.Context, address string) {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	if !q.asked[address] && len(q.asked) <= len(q.known.listed)+maxProbed {
		q.asked[address] = true
		go q.keepAsking(ctx, address)
	}
}

func (q *inquiry) keepAsking(ctx context.Context, address string) {
	for began := time.Now(); ctx.Err() == nil; _ = wait.Sleep(ctx, min(max(time.Since(began)/pauseShare, probePause), longestPause)) {
		switch answer := q.client.probe(ctx, address); {
		case answer.Code == Code(frame.ProbeUnknown):
			q.leave()
		case answer.Code == CodeNotLeader && q.known.allow(answer.leader):
			q.add(ctx, answer.leader)
		case answer.Code == Code(frame.ProbeWelcomed) && time.Now().After(q.overdue) && !q.client.config.CancelOnDisconnect:
			// The node is well, so the fault is the connection's. That may yet recover, but is worth waiting for only if orders hang on it.
			if wait.Sleep(ctx, quietTime) == nil {
				q.leave()
			}
		}
	}
}

// loginIsLost reports whether a node has twice said that it does not owe this client an
// answer. Once would not do, since the login or the answer could be on its way.
func (c *Client) loginIsLost(ctx context.Context, address string) bool {
	for pause, denials := slowLogin, 0; denials < 2; pause = redialInterval {
		if wait.Sleep(ctx, pause) != nil {
			return false
		}
		switch c.probe(ctx, address).Code {
		case Code(frame.ProbeUnknown), Code(frame.ProbeWelcomed), CodeNotLeader:
			denials++
		default:
			denials = 0
		}
	}
	return true
}
