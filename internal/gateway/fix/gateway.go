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
	"maps"
	"net"
	"net/http"
	"path/filepath"
	"sync"
	"time"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/vfs"
	"golang.org/x/net/netutil"

	"github.com/tenor/tenor/internal/gateway/fix/session"
	"github.com/tenor/tenor/internal/gateway/listen"
	"github.com/tenor/tenor/internal/gateway/wait"
)

const (
	DefaultAddress        = "127.0.0.1:9878"
	DefaultMaxConnections = 256
	DefaultHold           = 5 * time.Second
	DefaultKeep           = 7 * 24 * time.Hour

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

	Hold         time.Duration // how long a request may wait for a venue that is away
	Keep         time.Duration // how long sent messages, finished orders and the message log are kept
	ResetAt      Schedule
	Stock        []string // the firms whose sessions are sent only what the standard's dictionary allows
	First        []string // likewise, for the first release's dictionary
	NoMessageLog bool
	Metrics      string // the address at which to serve them, if any

	fs            vfs.FS
	writePatience time.Duration
	probeWait     time.Duration
	clock         func() time.Time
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
	case c.Hold < 0 || c.Hold >= session.MaxAge:
		return fmt.Errorf("a request can be held for less than %s, not %s", session.MaxAge, c.Hold)
	case c.Keep != 0 && c.Keep < time.Hour:
		return fmt.Errorf("records must be kept for at least an hour, not %s", c.Keep)
	case c.Metrics != "":
		return listen.CheckAddress(c.Metrics, "127.0.0.1:9879", c.TLS != nil || c.AllowPlaintext)
	}
	return nil
}

func (c Config) withDefaults() Config {
	c.Logger, c.writePatience = cmp.Or(c.Logger, slog.New(slog.DiscardHandler)), cmp.Or(c.writePatience, defaultPatience)
	c.Hold, c.Keep, c.probeWait = cmp.Or(c.Hold, DefaultHold), cmp.Or(c.Keep, DefaultKeep), cmp.Or(c.probeWait, defaultProbeWait)
	if c.clock == nil {
		c.clock = time.Now
	}
	return c
}

// Gateway accepts FIX connections.
type Gateway struct {
	config    Config
	db        *pebble.DB
	listener  net.Listener
	messages  *messageLog
	metrics   *metrics
	life      context.Context
	end       context.CancelCauseFunc
	running   sync.WaitGroup
	admitting [64]sync.Mutex // by the hash of a user

	mutex    sync.Mutex
	sessions map[identity]*connection // which alone may touch each session's records
}

func open(config Config) (*Gateway, error) {
	config = config.withDefaults()
	db, err := openDirectory(config)
	if err != nil {
		return nil, fmt.Errorf("opening the FIX gateway's directory %s: %w", config.Dir, err)
	}
	g := &Gateway{config: config, db: db, sessions: map[identity]*connection{}}
	g.messages, g.metrics = &messageLog{keep: config.Keep, clock: config.clock, logger: config.Logger}, newMetrics(g)
	if !config.NoMessageLog {
		g.messages.dir = filepath.Join(config.Dir, messagesDir)
	}
	g.life, g.end = context.WithCancelCause(context.Background())
	return g, nil
}

// Listen opens the gateway's directory, and serves until Close.
func Listen(config Config) (*Gateway, error) {
	if err := config.Check(); err != nil {
		return nil, err
	}
	g, err := open(config)
	if err != nil {
		return nil, err
	}
	if g.listener, err = g.listen(cmp.Or(config.Address, DefaultAddress), config.TLS); err == nil {
		err = cmp.Or(g.serveMetrics(), g.serveControl())
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("FIX cannot listen: %w", err), g.Close())
	}
	g.running.Go(g.accept)
	return g, nil
}

// listen returns a listener that is closed with the gateway.
func (g *Gateway) listen(address string, secure *tls.Config) (net.Listener, error) {
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return nil, err
	}
	g.running.Go(func() {
		<-g.life.Done()
		_ = listener.Close()
	})
	if secure != nil {
		return tls.NewListener(listener, secure), nil
	}
	return listener, nil
}

// serveHTTP answers on a listener until the gateway is closed.
func (g *Gateway) serveHTTP(listener net.Listener, handler http.Handler) {
	server := &http.Server{Handler: handler, ReadTimeout: defaultPatience, WriteTimeout: time.Minute, ErrorLog: slog.NewLogLogger(g.config.Logger.Handler(), slog.LevelDebug)}
	g.running.Go(func() {
		_ = server.Serve(netutil.LimitListener(listener, maxHTTPConnections)) // until the listener is closed
		_ = server.Shutdown(context.Background())
	})
}

const maxHTTPConnections = 16

// Addr returns where the gateway listens.
func (g *Gateway) Addr() net.Addr { return g.listener.Addr() }

// Close logs every session out.
func (g *Gateway) Close() error {
	g.end(errStopping)
	g.running.Wait()
	return cmp.Or(g.messages.close(), g.db.Close())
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

// claim gives a connection its session, or returns the connection that has it.
func (g *Gateway) claim(c *connection) (older *connection) {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	if older = g.sessions[c.identity]; older == nil {
		g.sessions[c.identity] = c
	}
	return older
}

func (g *Gateway) release(c *connection) {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	if g.sessions[c.identity] == c {
		delete(g.sessions, c.identity)
	}
	close(c.released)
}

func (g *Gateway) connections() map[identity]*connection {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	return maps.Clone(g.sessions)
}
