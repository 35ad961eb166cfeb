// Package web serves the HTTP API of docs/http.md, and the console.
package web

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/tenor/tenor/internal/gateway/listen"
	"github.com/tenor/tenor/internal/gateway/socket"
	"github.com/tenor/tenor/internal/store/cluster"
	"github.com/tenor/tenor/internal/store/node"
)

// DefaultAddress is on loopback.
const DefaultAddress = "127.0.0.1:7480"

const (
	maxHeaderBytes = 16 << 10
	closeTimeout   = time.Second
)

// limits are the usual ones, except in tests.
type limits struct {
	connections, spare                int
	header, read, answer, write, idle time.Duration
}

var usualLimits = limits{connections: 1024, spare: 128, header: 5 * time.Second, read: 15 * time.Second, answer: 30 * time.Second, write: 10 * time.Second, idle: time.Minute}

// Config says how to serve. Only Meters is needed.
type Config struct {
	// Address is by default DefaultAddress, or any port on loopback if that is taken.
	Address        string
	TLS            *tls.Config
	AllowPlaintext bool // on an address other than loopback
	Logger         *slog.Logger
	Meters         *node.Meters
	Cluster        Cluster       // nil for a single node
	Bind           socket.Binder // for tests

	limits limits
}

// Cluster is what the server asks of a node's cluster.
type Cluster interface {
	Status() cluster.Answer
	LeaderAddress() string
	LeaderURL() string
}

// Check reports an address that would put secrets on a network unasked.
func (c Config) Check() error {
	if err := listen.CheckAddress(cmp.Or(c.Address, DefaultAddress), DefaultAddress, c.beyondLoopback()); err != nil {
		return fmt.Errorf("http: %w", err)
	}
	return nil
}

func (c Config) beyondLoopback() bool { return c.TLS != nil || c.AllowPlaintext }

// Server is a node's gateway for HTTP. It listens for as long as the process runs,
// and has a venue to serve while the node leads.
//
//	commands, streams ─▶ a connection within the process ─▶ native gateway ─▶ node
//	reads ─▶ the native gateway's check of the secret and message limit ─▶ query.Reader
//
// So it has no logins, rights or limits of its own, and keeps nothing that is not in the journal.
type Server struct {
	config      Config
	listener    net.Listener
	http        *http.Server
	term        atomic.Pointer[term] // nil while the node does not lead
	connections *connections
	started     time.Time
	latencies   latencies
	stop        context.CancelFunc
	background  sync.WaitGroup
}

// Listen serves until Close.
func Listen(c Config) (*Server, error) {
	s, err := Bind(c)
	if err == nil {
		s.Serve(c.Cluster)
	}
	return s, err
}

// Bind takes the address, for a node that must know its URL before it joins its cluster. Clients wait until Serve.
func Bind(c Config) (*Server, error) {
	if err := c.Check(); err != nil {
		return nil, err
	}
	c.Logger, c.limits = cmp.Or(c.Logger, slog.New(slog.DiscardHandler)), cmp.Or(c.limits, usualLimits)
	listener, err := c.Bind.Listen(cmp.Or(c.Address, DefaultAddress))
	if c.Address == "" && errors.Is(err, syscall.EADDRINUSE) {
		c.Logger.Warn("the usual address for HTTP is taken, so another port is used: give --http to choose one", "taken", DefaultAddress)
		listener, err = c.Bind.Listen("127.0.0.1:0")
	}
	if err != nil {
		return nil, fmt.Errorf("HTTP cannot listen: %w", err)
	}
	life, stop := context.WithCancel(context.Background())
	s := &Server{config: c, listener: listener, connections: newConnections(c.limits, c.Logger), started: time.Now(), stop: stop}
	s.http = &http.Server{
		TLSConfig: c.TLS.Clone(), ConnContext: s.connections.accept, ConnState: s.connections.follow, MaxHeaderBytes: maxHeaderBytes,
		ReadHeaderTimeout: c.limits.header, ReadTimeout: c.limits.read, WriteTimeout: c.limits.answer + c.limits.write, IdleTimeout: c.limits.idle,
		BaseContext: func(net.Listener) context.Context { return life },
		ErrorLog:    slog.NewLogLogger(c.Logger.Handler(), slog.LevelWarn),
	}
	s.background.Go(func() { s.latencies.sample(life, &c.Meters.Latency) })
	return s, nil
}

// Serve starts to answer, as a node of a cluster or with nil as a single one.
func (s *Server) Serve(c Cluster) {
	s.config.Cluster = c
	s.http.Handler = s.guard(s.connections.limit(s.handler()))
	s.background.Go(s.serve)
}

func (s *Server) serve() {
	var err error
	if s.config.TLS != nil {
		err = s.http.ServeTLS(s.listener, "", "")
	} else {
		err = s.http.Serve(s.listener)
	}
	if !errors.Is(err, http.ErrServerClosed) {
		s.config.Logger.Error("HTTP has stopped", "cause", err)
	}
}

// URL returns where the server listens, with no slash at the end.
func (s *Server) URL() string {
	if s.config.TLS != nil {
		return "https://" + s.listener.Addr().String()
	}
	return "http://" + s.listener.Addr().String()
}

// Close ends every request, and frees the address.
func (s *Server) Close() error {
	s.stop()
	ctx, cancel := context.WithTimeout(context.Background(), closeTimeout)
	defer cancel()
	var err error
	if s.http.Shutdown(ctx) != nil {
		err = s.http.Close()
	}
	_ = s.listener.Close() // in case it was never served
	s.background.Wait()
	return err
}
