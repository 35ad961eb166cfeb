package client

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"github.com/tenor/tenor/internal/encoding/frame"
	"github.com/tenor/tenor/internal/gateway/socket"
)

const (
	dialTimeout  = 5 * time.Second
	loginTimeout = 30 * time.Second
	// electionWait is how long Dial gives a cluster to choose a leader.
	electionWait = 10 * time.Second
	// headStart is how long a node has to answer before the next is tried as well.
	headStart = 100 * time.Millisecond

	// The pause between rounds is a share of the time spent so far.
	pauseShare                  = 16
	shortestPause, longestPause = 5 * time.Millisecond, 250 * time.Millisecond
	reportInterval              = time.Second
)

var errSameNode = errors.New("a login to the same node is under way at another address")

// search looks for the node that will take a login, in rounds of all the addresses.
//
// A node that does not answer may be dead, or may be the leader with a queue of
// logins. So its attempt is left open while the others go on, until the node says
// that it was lost, and the first welcome wins.
// No node has two attempts at once, since the second would displace the first.
type search struct {
	client *Client
	login  frame.Login
	began  time.Time

	queue    []string        // what remains of the round
	tried    map[string]bool // in the round
	open     map[string]bool
	outcomes chan attempt
	failures map[string]error // the latest at each address
	electing bool             // some node has said that it does not lead, or that it missed a login

	peers sync.Map // the open attempts' addresses, resolved
}

// attempt is how a login at one address ended.
type attempt struct {
	address string
	conn    *connection
	welcome frame.Welcome
	err     error
}

func newSearch(c *Client, resume bool) *search {
	return &search{
		client: c, login: c.login(resume), began: time.Now(), outcomes: make(chan attempt),
		tried: map[string]bool{}, open: map[string]bool{}, failures: map[string]error{},
	}
}

func (s *search) run(ctx context.Context) attempt {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	reported := s.began
	next := time.NewTimer(0)
	defer next.Stop()
	if s.login.Resume {
		next.Reset(s.pause())
	}
	for {
		select {
		case <-ctx.Done():
			return attempt{err: s.failure(ctx.Err())}
		case <-next.C:
			if len(s.queue) == 0 {
				s.queue = slices.Clone(s.client.nodes.listed)
				clear(s.tried)
			}
			next.Reset(s.tryNext(ctx))
		case a := <-s.outcomes:
			if a.err == nil || isFatal(a.err) {
				return a
			}
			if s.learn(a); s.hopeless() {
				return attempt{err: s.failure(nil)}
			}
			if s.login.Resume && time.Since(reported) >= reportInterval {
				s.client.report(s.failure(nil))
				reported = time.Now()
			}
			next.Reset(s.tryNext(ctx))
		}
	}
}

// tryNext starts the round's next attempt, if it has one, and returns how long to wait.
func (s *search) tryNext(ctx context.Context) time.Duration {
	for len(s.queue) > 0 {
		address := s.queue[0]
		if s.queue = s.queue[1:]; !s.tried[address] && !s.open[address] {
			s.tried[address], s.open[address] = true, true
			go s.try(ctx, address)
			return headStart
		}
	}
	return s.pause()
}

func (s *search) pause() time.Duration {
	pause := min(max(time.Since(s.began)/pauseShare, shortestPause), longestPause)
	return pause/2 + rand.N(pause/2)
}

func (s *search) learn(a attempt) {
	delete(s.open, a.address)
	s.failures[a.address] = a.err
	s.electing = s.electing || errors.Is(a.err, errLoginLost)
	logout, ok := errors.AsType[*Logout](a.err)
	if !ok || logout.Code != CodeNotLeader {
		return
	}
	s.electing = true
	if s.client.nodes.allow(logout.leader) {
		s.queue = slices.Insert(s.queue, 0, logout.leader)
	} else if logout.leader != "" {
		s.failures[a.address] = fmt.Errorf("%w, which is not among the addresses given", a.err)
	}
}

// hopeless reports whether Dial should give up.
func (s *search) hopeless() bool {
	if s.login.Resume || s.electing && time.Since(s.began) < electionWait {
		return false
	}
	return !slices.ContainsFunc(s.client.nodes.listed, func(address string) bool { return s.failures[address] == nil })
}

// failure puts what each address said on one line, after a cause that may be nil.
func (s *search) failure(cause error) error {
	for _, address := range slices.Sorted(maps.Keys(s.failures)) {
		if cause == nil {
			cause = s.failures[address]
		} else {
			cause = fmt.Errorf("%w; %w", cause, s.failures[address])
		}
	}
	if len(s.failures) == 0 {
		return s.client.loginFailed(s.client.config.Address, cause)
	}
	return cause
}

func (s *search) try(ctx context.Context, address string) {
	a := s.logIn(ctx, address)
	select {
	case s.outcomes <- a:
	case <-ctx.Done():
		if a.conn != nil {
			a.conn.close()
		}
	}
}

func (s *search) logIn(ctx context.Context, address string) attempt {
	ctx, cancel := context.WithTimeout(ctx, loginTimeout)
	defer cancel()
	conn, err := s.dial(ctx, address)
	if err != nil {
		return attempt{address: address, err: err}
	}
	welcome, err := s.greet(ctx, conn)
	if err != nil {
		conn.close()
		return attempt{address: address, err: s.client.loginFailed(address, err)}
	}
	return attempt{address, conn, welcome, nil}
}

func (s *search) dial(ctx context.Context, address string) (*connection, error) {
	ctx, cancel := context.WithTimeout(ctx, dialTimeout)
	defer cancel()
	return socket.Race(ctx, redialInterval, func(ctx context.Context) (*connection, error) { return s.client.dial(ctx, address) }, (*connection).close)
}

func (s *search) greet(ctx context.Context, conn *connection) (frame.Welcome, error) {
	peer := conn.socket.RemoteAddr().String()
	if _, taken := s.peers.LoadOrStore(peer, true); taken {
		return frame.Welcome{}, errSameNode
	}
	ctx, giveUp := context.WithCancelCause(ctx)
	defer giveUp(nil)
	go func() {
		if s.client.loginIsLost(ctx, conn.address) {
			giveUp(errLoginLost)
		}
	}()
	stop := context.AfterFunc(ctx, conn.abort)
	welcome, err := conn.logIn(s.login)
	if !stop() {
		err = context.Cause(ctx)
	}
	if err != nil {
		s.peers.Delete(peer)
	}
	return welcome, err
}
