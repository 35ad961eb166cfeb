// Package fix serves FIX 4.4, as docs/fix.md describes it. Each session is a
// client of the venue, on a link of its own, so the venue decides what it may do and see.
//
// This product includes software developed by quickfixengine.org (http://www.quickfixengine.org/).
package fix

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"sync"
	"time"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/zeebo/xxh3"

	"github.com/tenor/tenor/internal/gateway/listen"
	"github.com/tenor/tenor/internal/gateway/wait"
)

const (
	DefaultAddress        = "127.0.0.1:9878"
	DefaultMaxConnections = 256

	defaultPatience = 5 * time.Second
)

// Config says how to serve. Only Dir is needed.
type Config struct {
	Dir            string
	Address        string
	TLS            *tls.Config
	AllowPlaintext bool // on an address other than loopback
	MaxConnections int
	Venue          string // as client.Config.Address
	VenueTLS       *tls.Config
	Logger         *slog.Logger

	fs            vfs.FS
	writePatience time.Duration
}

// Check reports a bad setting, or an address that would put secrets on a network
// unasked. It touches no network itself.
func (c Config) Check() error {
	switch err := listen.CheckAddress(cmp.Or(c.Address, DefaultAddress), DefaultAddress, c.TLS != nil || c.AllowPlaintext); {
	case c.Dir == "":
		return errors.New("name the gateway's directory, with --data")
	case err != nil:
		return err
	case c.MaxConnections < 0:
		return fmt.Errorf("the limit on connections cannot be %d", c.MaxConnections)
	}
	return nil
}

// Gateway accepts FIX connections.
//
// quickfixgo runs each session, but is not let near the network. It has no limit
// on a frame and no deadline on a write, it panics on some malformed fields, and
// a refused Logon moves its sequence numbers. So the gateway reads the Logon,
// has the venue check it, and only then relays well-formed frames to an engine
// that serves that one connection on a loopback port.
type Gateway struct {
	config      Config
	db          *pebble.DB
	listener    net.Listener
	life        context.Context
	end         context.CancelFunc
	running     sync.WaitGroup
	cataloguing sync.Mutex
	admitting   [64]sync.Mutex // by the hash of a user

	mutex    sync.Mutex
	sessions map[identity]*session
}

// Listen opens the gateway's directory, and serves until Close.
func Listen(config Config) (*Gateway, error) {
	if err := config.Check(); err != nil {
		return nil, err
	}
	config.Logger = cmp.Or(config.Logger, slog.New(slog.DiscardHandler))
	config.writePatience = cmp.Or(config.writePatience, defaultPatience)
	db, err := openDirectory(config)
	if err != nil {
		return nil, fmt.Errorf("opening the FIX gateway's directory %s: %w", config.Dir, err)
	}
	listener, err := net.Listen("tcp", cmp.Or(config.Address, DefaultAddress))
	if err != nil {
		return nil, errors.Join(fmt.Errorf("FIX cannot listen: %w", err), db.Close())
	}
	if config.TLS != nil {
		listener = tls.NewListener(listener, config.TLS)
	}
	g := &Gateway{config: config, db: db, listener: listener, sessions: map[identity]*session{}}
	g.life, g.end = context.WithCancel(context.Background())
	g.running.Go(g.accept)
	return g, nil
}

// Addr returns where the gateway listens.
func (g *Gateway) Addr() net.Addr { return g.listener.Addr() }

// Close logs every session out.
func (g *Gateway) Close() error {
	g.end()
	err := g.listener.Close()
	g.running.Wait()
	return cmp.Or(err, g.db.Close())
}

func (g *Gateway) accept() {
	places := make(wait.Semaphore, cmp.Or(g.config.MaxConnections, DefaultMaxConnections))
	listen.Accept(g.listener, g.config.Logger, func(conn net.Conn) {
		if !places.TryAcquire() {
			g.config.Logger.Warn("too many FIX connections", "peer", conn.RemoteAddr())
			_ = conn.Close()
			return
		}
		g.running.Go(func() {
			defer places.Release()
			g.serve(conn)
			_ = conn.Close()
		})
	})
}

// admit logs a session in to the venue, and returns any older connection that it displaces.
//
// A user's Logons take turns. They share one link for checkFirm, and the gateway must
// see them in the venue's order: with an out-of-date count of the link's commands, a
// session would refuse requests that had been carried out.
func (g *Gateway) admit(s *session) (older *session, err error) {
	turn := &g.admitting[xxh3.HashString(string(s.user))%uint64(len(g.admitting))]
	turn.Lock()
	defer turn.Unlock()
	if err := s.dial(); err != nil {
		return nil, err
	}
	g.mutex.Lock()
	defer g.mutex.Unlock()
	older, g.sessions[s.identity] = g.sessions[s.identity], s
	return older, nil
}

func (g *Gateway) release(s *session) {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	if g.sessions[s.identity] == s {
		delete(g.sessions, s.identity)
	}
	close(s.released)
}
