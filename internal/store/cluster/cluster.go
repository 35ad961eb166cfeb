// Package cluster runs a replica on a real clock and network, and has the venue
// lead or follow as its role changes. docs/cluster.md is the operator's guide.
package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"net"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/tenor/tenor/internal/gateway/socket"
	"github.com/tenor/tenor/internal/store/clock"
	"github.com/tenor/tenor/internal/store/cluster/replica"
	"github.com/tenor/tenor/internal/store/node"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/unit"
)

// DefaultElectionTimeout suits nodes at one site.
const DefaultElectionTimeout = 300 * time.Millisecond

// DefaultStartWait leaves time for an election within two seconds of a majority's start.
const DefaultStartWait = time.Second

// Config says how a node takes part.
type Config struct {
	ID              replica.NodeID
	Listen          string
	Advertise       string // where other nodes reach Listen; by default the same
	ClientAddress   string // where clients reach this node
	URL             string // where they reach its HTTP API
	Key             Key
	Seed            bool
	Peers           []replica.Member // that a seed starts with
	ElectionTimeout time.Duration
	StartWait       time.Duration // for all the voters, before this node's first election
	Directory       string        // the store's, for messages
	ClockLimits     clock.Limits
	Logger          *slog.Logger
	Clock           node.ClockSource // for tests
	Bind            socket.Binder    // for tests
	Dial            socket.Dialer    // for tests
}

// Cluster is one node's end of a cluster.
//
// The replica takes ticks, messages and calls in turn. Others see it only through
// the status that is published after each.
type Cluster struct {
	config   Config
	log      *slog.Logger
	store    *node.Store
	listener net.Listener
	leader   atomic.Pointer[node.Node] // while this node leads
	clock    *node.Timekeeper
	roll     *rollCall

	turns
	// These belong to whoever has the replica's turn.
	outbound     map[replica.NodeID]*route
	holdsCommits bool
	commitsDue   *time.Timer
	proposal     *proposal // until it is settled

	mutex       sync.Mutex
	status      replica.Status
	commit      uint64        // the index that goes with status
	changed     chan struct{} // closed when status next changes
	roleChanged chan struct{} // the same, but not for a mere commit
	peers       map[replica.NodeID]hello
	claims      map[replica.NodeID]claim
	lines       map[replica.NodeID]line

	life context.Context
	stop context.CancelCauseFunc
	work sync.WaitGroup
}

var errStopped = errors.New("the node is stopping")

// Start joins the cluster. The store is the cluster's until Close.
func Start(store *node.Store, config Config) (*Cluster, error) {
	listener, err := config.Bind.Listen(config.Listen)
	if err != nil {
		return nil, fmt.Errorf("the cluster cannot listen: %w", err)
	}
	config.Key = config.Key.Via(config.Dial)
	config.Advertise = cmp.Or(config.Advertise, listener.Addr().String())
	c := &Cluster{
		config: config, log: cmp.Or(config.Logger, slog.New(slog.DiscardHandler)), store: store, listener: listener,
		turns:      turns{idle: make(chan *replica.Replica, 1), inbox: make(chan replica.Message, 64), calls: make(chan func(*replica.Replica))},
		commitsDue: time.NewTimer(commitDelay), changed: make(chan struct{}), roleChanged: make(chan struct{}),
		outbound: map[replica.NodeID]*route{}, peers: map[replica.NodeID]hello{}, claims: map[replica.NodeID]claim{},
		lines: map[replica.NodeID]line{}, roll: newRollCall(),
	}
	c.clock = store.KeepTime(node.Timekeeping{Self: clock.Node(config.ID), Limits: config.ClockLimits, Source: config.Clock})
	c.clock.SetVoters(nil)
	c.life, c.stop = context.WithCancelCause(context.Background())
	c.work.Go(c.accept)
	c.work.Go(func() { c.clock.Watch(c.life) })
	r, err := c.newReplica()
	if err != nil {
		return nil, errors.Join(err, c.Close())
	}
	c.publish(r)
	store.ConsultMembers(c.support)
	c.log.Info("taking part in the cluster", "node", config.ID, "rules", store.Rules(), "newest_rules", rules.Newest)
	c.work.Go(func() { c.stop(c.drive(r)) })
	return c, nil
}

func (c *Cluster) newReplica() (*replica.Replica, error) {
	wait, tick := c.config.StartWait, c.electionTimeout()/replica.ElectionTicks
	if wait > 0 {
		wait = max(wait, c.electionTimeout()) // or a voter that is running might have no turn to report
	}
	if c.config.Seed && c.store.Journal().State() == nil {
		if err := c.seed(); err != nil {
			return nil, fmt.Errorf("seeding the cluster: %w", err)
		}
		wait = 0 // it has just listened
	}
	return replica.New(replica.Config{
		ID: c.config.ID, Journal: c.store.Journal(), Digests: c.store.KeepDigests(), Send: c.send, Logger: c.log,
		Random: rand.New(rand.NewPCG(rand.Uint64(), rand.Uint64())), Background: c.work.Go,
		StartTicks: uint64((wait + tick - 1) / tick), Directory: c.config.Directory,
	})
}

// Addr returns the address on which the node listens for others.
func (c *Cluster) Addr() net.Addr { return c.listener.Addr() }

// Close leaves the cluster's traffic. Run must have returned.
func (c *Cluster) Close() error {
	c.stop(errStopped)
	err := c.listener.Close()
	c.work.Wait()
	return err
}

func (c *Cluster) electionTimeout() time.Duration {
	return cmp.Or(c.config.ElectionTimeout, DefaultElectionTimeout)
}

// call runs f in a turn of the replica's. The status that follows it is published before call returns.
// If ctx ends first, f will either run before any later call, or never.
func (c *Cluster) call(ctx context.Context, f func(*replica.Replica) error) error {
	result := make(chan error, 1)
	select {
	case c.calls <- func(r *replica.Replica) { err := f(r); c.publish(r); result <- err }:
	case <-ctx.Done():
		return context.Cause(ctx)
	case <-c.life.Done():
		return context.Cause(c.life)
	}
	select {
	case err := <-result:
		return err
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}

func (c *Cluster) lost(id replica.NodeID) {
	c.forgetClaim(id)
	_ = c.call(c.life, func(r *replica.Replica) error { r.Lost(id); return nil }) // it fails only when nothing matters any more
}

func (c *Cluster) publish(r *replica.Replica) {
	status, commit := r.Status(), r.Journal.Committed().Index
	c.mutex.Lock()
	defer c.mutex.Unlock()
	was := c.status
	if !slices.Equal(status.Membership.Members, was.Membership.Members) {
		c.clock.SetVoters(VotersOf(status.Membership))
	}
	if status.Leader != was.Leader {
		c.log.Info("the leader has changed", "leader", status.Leader, "term", status.Term)
	}
	newRole := status.Leader != was.Leader || status.Term != was.Term || status.Leading != was.Leading
	if newRole {
		close(c.roleChanged)
		c.roleChanged = make(chan struct{})
	}
	if newRole || commit != c.commit || status.Settled != was.Settled {
		close(c.changed)
		c.changed = make(chan struct{})
	}
	c.status, c.commit = status, commit
	if c.proposal != nil && c.proposal.settle(view{Status: status, commit: commit}) {
		c.proposal = nil
	}
}

// view is the replica's status at one moment.
type view struct {
	replica.Status
	commit               uint64
	changed, roleChanged <-chan struct{}
}

func (c *Cluster) view() view {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return view{c.status, c.commit, c.changed, c.roleChanged}
}

// await returns the first view for which done holds.
func (c *Cluster) await(ctx context.Context, done func(view) bool) (view, error) {
	for {
		v := c.view()
		if done(v) {
			return v, nil
		}
		select {
		case <-v.changed:
		case <-ctx.Done():
			return v, context.Cause(ctx)
		case <-c.life.Done():
			return v, context.Cause(c.life)
		}
	}
}

// now is the time of a leader that is serving, which may be ignoring a leap of the clock, and otherwise zero.
func (c *Cluster) now() unit.Time {
	if n := c.leader.Load(); n != nil {
		return n.Now()
	}
	return 0
}

// LeaderAddress returns where clients reach the leader, if another node is known to be it.
func (c *Cluster) LeaderAddress() string {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return c.peers[c.status.Leader].ClientAddress
}

// LeaderURL is LeaderAddress for HTTP. It is empty if the leader has not said.
func (c *Cluster) LeaderURL() string {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return c.peers[c.status.Leader].URL
}
