// Package native serves the native protocol of docs/protocol.md.
package native

import (
	"context"
	"fmt"
	"log/slog"
	"net"
	"runtime"
	"sync"
	"time"

	"github.com/tenor/tenor/internal/encoding/frame"
	"github.com/tenor/tenor/internal/gateway/listen"
	"github.com/tenor/tenor/internal/gateway/wait"
	"github.com/tenor/tenor/internal/store/node"
)

// maxRefusals bounds the surplus connections that are being told so. Any more are just closed.
const maxRefusals = 64

var errStopping = frame.Logoutf(frame.CodeStopping, "the venue is stopping")

// Server is a node's gateway for the native protocol.
//
//	socket ─▶ intake ─▶ node ─▶ hub ──────▶ outbox ─▶ writer ─▶ socket
//	                      │       └─ history ─┤ catching up
//	                      ├─ replay ──────────┤ catching up from further back
//	                      └─ depth ───────────┘
//
// It keeps nothing that matters: a link's numbers are in the venue, and whatever a
// client missed can be had again from the journal.
type Server struct {
	node     *node.Node
	config   Config
	log      *slog.Logger
	listener net.Listener
	locals   chan net.Conn
	hub      *hub
	depth    *depthService
	links    linkTable
	visits   sync.Map // the connections that have sent a login, by its token
	looking  sync.Map // shareName to wait.Semaphore
	prelude  prelude
	secrets  knownSecrets
	converse func(*connection) (admitted bool)

	promoting sync.Mutex // see mayCrossPromotion

	connections, refusals, hashing wait.Semaphore
	replays                        replaySlots

	life context.Context
	stop context.CancelCauseFunc
	done chan struct{}
}

// Listen serves until Close, or until the node stops.
func Listen(n *node.Node, c Config) (*Server, error) {
	s, err := bind(c)
	if err != nil {
		return nil, err
	}
	s.node, s.hub, s.converse, s.done = n, newHub(s.config.historyBytes), (*connection).converse, make(chan struct{})
	// Logins must leave cores for trading.
	s.hashing = make(wait.Semaphore, max(1, runtime.GOMAXPROCS(0)/4))
	s.replays.slots = make(wait.Semaphore, maxReplays)
	s.locals = make(chan net.Conn)
	s.depth = newDepthService(n, s.hub)
	after, stopListening := s.hub.listen(n)
	s.prelude = s.newPrelude(after)
	go s.run(stopListening)
	return s, nil
}

// bind returns as much of a server as it takes to accept connections and refuse them.
func bind(c Config) (*Server, error) {
	if err := c.Check(); err != nil {
		return nil, err
	}
	c = c.withDefaults()
	listener, err := c.Bind.Listen(c.Address)
	if err != nil {
		return nil, fmt.Errorf("the native protocol cannot listen: %w", err)
	}
	s := &Server{
		config: c, log: c.Logger, listener: listener,
		connections: make(wait.Semaphore, c.MaxConnections), refusals: make(wait.Semaphore, maxRefusals),
	}
	s.life, s.stop = context.WithCancelCause(context.Background())
	return s, nil
}

// Addr returns the address on which the server listens.
func (s *Server) Addr() net.Addr { return s.listener.Addr() }

// Close logs every connection out, and returns once their ends are journaled.
func (s *Server) Close() error {
	s.stop(errStopping)
	<-s.done
	return nil
}

func (s *Server) run(stopListening func()) {
	defer close(s.done)
	defer stopListening()
	var work sync.WaitGroup
	work.Go(func() { s.depth.run(s.life) })
	work.Go(func() { s.accept(&work) })
	work.Go(func() { s.acceptLocal(&work) })
	select {
	case <-s.life.Done():
	case <-s.node.Done():
		s.stop(errStopping)
	}
	_ = s.listener.Close()
	work.Wait()
}

func (s *Server) accept(work *sync.WaitGroup) {
	listen.Accept(s.listener, s.log, func(socket net.Conn) { s.take(socket, work) })
}

func (s *Server) take(socket net.Conn, work *sync.WaitGroup) {
	switch {
	case s.connections.TryAcquire():
		work.Go(func() { s.newConnection(socket).serve(s.connections) })
	case s.refusals.TryAcquire():
		c := s.newConnection(socket)
		c.stop(frame.Logoutf(frame.CodeBusy, "the venue is at its limit of %d connections", s.config.MaxConnections))
		work.Go(func() { c.serve(s.refusals) })
	default:
		_ = socket.Close()
	}
}

// silence is how long a peer may send nothing, or take nothing.
func (s *Server) silence() time.Duration { return frame.SilentBeats * s.config.Heartbeat }
