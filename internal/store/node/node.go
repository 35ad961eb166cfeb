// Package node assembles a running venue from its journal, sequencer and state
// machine. Gateways and commands reach the venue only through it.
package node

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"

	"github.com/tenor/tenor/internal/input/secret"
	"github.com/tenor/tenor/internal/store/clock"
	"github.com/tenor/tenor/internal/store/cluster/replica"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/replay"
	"github.com/tenor/tenor/sequencer"
	"github.com/tenor/tenor/unit"
)

// Node is a venue that takes commands: a single node, or a cluster's leader for
// as long as it leads. Its time comes from the commands that it is sent, until
// GoLive gives it a clock.
type Node struct {
	store     *Store
	sequencer *sequencer.Sequencer
	listeners listeners
	clock     *clock.Clock
	lastTime  unit.Time
	gate      gate
	work      workMeter
	logged    RuleStatus // by Lead, and then by keep

	stop       context.CancelFunc
	stopping   context.Context
	background sync.WaitGroup
	closeOnce  func() error
}

var errClustered = errors.New("the directory belongs to a node of a cluster: give its cluster settings to tenor serve, " +
	"or make it a single node with tenor cluster promote")

// Open recovers the single venue in a directory, or creates one, and starts it.
func Open(config Config) (*Node, error) {
	s, err := openStore(config, func(j *journal.Journal) error {
		if j.State() == nil {
			return nil
		}
		return cmp.Or(replica.CheckFormat(j), errClustered)
	})
	if err != nil {
		return nil, err
	}
	n, err := s.Lead(replay.Log(s.journal))
	if err != nil {
		return nil, errors.Join(err, s.journal.Close())
	}
	n.closeOnce = sync.OnceValue(func() error {
		err := n.close()
		if err != nil {
			s.Distrust()
		}
		// After a failure the journal's own complaint would only repeat it.
		return cmp.Or(err, s.Close())
	})
	return n, nil
}

// Lead starts to take commands, which log makes durable. The store must have
// caught up with the log, and is the Node's until that is closed.
func (s *Store) Lead(log sequencer.Log) (*Node, error) {
	m := s.machine
	n := &Node{store: s, clock: clock.New(0, SystemClock(), clock.Limits{}), lastTime: unit.Time(m.time)}
	n.listeners = listeners{published: message.Seq(m.seq), digests: s.digests, recent: s.recent}
	n.gate.open(s)
	var err error
	n.sequencer, err = sequencer.Start(sequencer.Config{
		Log: timedLog{log, &s.meters.Sync}, Machine: n.work.of(m), Sink: &n.listeners, Published: n.timeBatch,
		LastSeq: m.seq, LastTime: m.time, Wait: s.config.Wait, Direct: !s.config.Staged, BatchCommands: s.config.BatchCommands,
	})
	if err != nil {
		return nil, err
	}
	n.stopping, n.stop = context.WithCancel(context.Background())
	n.closeOnce = sync.OnceValue(n.close)
	n.logRules()
	n.background.Go(n.keep)
	return n, nil
}

// LastTime returns the time of the journal's last command when the node started.
func (n *Node) LastTime() unit.Time { return n.lastTime }

// Prepare makes a command fit for the journal: it writes out rulebooks and
// calendars, and hashes a secret.
func (n *Node) Prepare(command message.Command) error { return n.PrepareAt(n.Rules(), command) }

// PrepareAt is Prepare for a command that will follow an upgrade which has yet to be sent.
func (n *Node) PrepareAt(version message.RuleVersion, command message.Command) error {
	err := n.store.rulebooks.Expand(command, version)
	if user, ok := command.(*message.SetUser); ok {
		err = secret.Seal(user)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", command.Type(), err)
	}
	return nil
}

// Inspect runs look between two batches of commands, the last of which is given.
// All trading waits while it runs, and it must not change the venue.
func (n *Node) Inspect(look func(v *venue.Venue, last message.Seq)) error {
	return n.sequencer.Inspect(func(last sequencer.Seq) { look(n.store.machine.Venue, message.Seq(last)) })
}

// Drain waits until every listener has had the events of all that was flushed.
func (n *Node) Drain() error { return n.sequencer.Drain() }

// Replay gives the events of a range of commands again, ends included, from a
// private copy of the venue. Trading goes on meanwhile.
func (n *Node) Replay(ctx context.Context, from, until message.Seq, emit Listener) error {
	if until < max(from, 1) {
		return nil
	}
	j := n.store.journal
	defer n.store.meters.Storage.Hold("a client that is catching up", journal.Seq(max(from, 1)-1))()
	for {
		base, span := j.Base(), replay.Range{From: sequencer.Seq(from), Until: sequencer.Seq(until)}
		_, err := replay.Events(ctx, j, load, span, func(last sequencer.Seq, events []byte) error {
			from = message.Seq(last) + 1
			return emit(message.Seq(last), events)
		})
		// A trim may take the earlier snapshot that the replay began from, and leaves a later one.
		if trimmed := errors.Is(err, journal.ErrArchived) || errors.Is(err, journal.ErrNoSnapshot); !trimmed || j.Base() == base || from > until {
			return err
		}
	}
}

// History returns the journal, to read beside the running venue.
func (n *Node) History() replay.History { return n.store.journal }

// Done is closed once the node has stopped, by Close or by a failure.
func (n *Node) Done() <-chan struct{} { return n.sequencer.Done() }

// Err returns the failure that stopped the node, if one did.
func (n *Node) Err() error { return n.sequencer.Err() }

// Close finishes the commands that were flushed. A node from Open then takes a
// snapshot and releases its directory. Gateways must be closed first.
func (n *Node) Close() error { return n.closeOnce() }

func (n *Node) close() error {
	n.stop()
	n.background.Wait()
	return n.sequencer.Close()
}
