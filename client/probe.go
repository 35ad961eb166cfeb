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
	errForsaken  = errors.New("it has fallen silent, and the node that leads has no connection with this client")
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

// watchForLeader calls leave if a node that leads knows nothing of this client's connection.
// It asks every node until ctx ends. The token tells another leader from this one under another name.
func (c *Client) watchForLeader(ctx context.Context, known nodes, current string, leave func()) {
	var mutex sync.Mutex
	watched := map[string]bool{}
	var watch func(address string)
	watch = func(address string) {
		mutex.Lock()
		defer mutex.Unlock()
		if watched[address] || len(watched) > len(known.listed)+maxProbed {
			return
		}
		watched[address] = true
		go func() {
			for began := time.Now(); ctx.Err() == nil; _ = wait.Sleep(ctx, max(probePause, min(time.Since(began)/pauseShare, longestPause))) {
				switch answer := c.probe(ctx, address); {
				case answer.Code == Code(frame.ProbeUnknown):
					leave()
					return
				case answer.Code == CodeNotLeader && known.allow(answer.leader):
					watch(answer.leader)
				}
			}
		}()
	}
	watch(current)
	for _, address := range known.listed {
		watch(address)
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
