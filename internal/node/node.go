// Package node assembles a running venue from its journal, sequencer and state
// machine. Gateways and commands reach the venue only through it.
package node

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"sync"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/tenor/tenor/internal/rulebook"
	"github.com/tenor/tenor/internal/secret"
	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/replay"
	"github.com/tenor/tenor/sequencer"
	"github.com/tenor/tenor/unit"
	"github.com/tenor/tenor/venue"
)

// DefaultSnapshotEvery keeps the replay at a restart to a second or two.
const DefaultSnapshotEvery = 5_000_000

// Config says how to open a node. Only Dir is needed.
type Config struct {
	Dir           string
	Rulebooks     string // a directory of extra profiles
	Wait          sequencer.Wait
	SnapshotEvery uint64 // commands
	QuickStart    bool   // leave the history before the snapshot unchecked
	Throwaway     bool   // the journal will not be opened again, so it needs no snapshots
	Logger        *slog.Logger

	FS            vfs.FS // for tests
	BatchCommands int    // for tests; 0 lets a batch take all that is waiting
}

// Node is a venue with its journal. Its time comes from the commands that it is
// sent, until GoLive gives it a clock.
type Node struct {
	config    Config
	log       *slog.Logger
	rulebooks *rulebook.Library
	journal   *journal.Journal
	machine   *machine
	sequencer *sequencer.Sequencer
	listeners listeners
	keeper    keeper
	clock     *clock
	opened    replay.Position

	stop       context.CancelFunc
	stopping   context.Context
	background sync.WaitGroup
	closeOnce  func() error
}

// Open recovers the venue in a directory, or creates one, and starts it.
func Open(config Config) (*Node, error) {
	rulebooks, err := rulebook.Load(config.Rulebooks)
	if err != nil {
		return nil, err
	}
	j, err := journal.Open(config.Dir, journal.Options{FS: config.FS})
	if err != nil {
		return nil, err
	}
	config.SnapshotEvery = cmp.Or(config.SnapshotEvery, DefaultSnapshotEvery)
	n := &Node{config: config, log: cmp.Or(config.Logger, slog.New(slog.DiscardHandler)), rulebooks: rulebooks, journal: j}
	if err := n.start(); err != nil {
		return nil, errors.Join(err, j.Close())
	}
	return n, nil
}

func (n *Node) start() error {
	if !n.config.QuickStart {
		if err := n.journal.Check(); err != nil {
			return err
		}
	}
	m, recovery, err := replay.Recover(n.journal, load)
	if err != nil {
		return err
	}
	for _, skipped := range recovery.Skipped {
		n.log.Warn("passed over a bad snapshot", "cause", skipped)
	}
	n.log.Info("recovered", "seq", recovery.Seq, "from_snapshot", recovery.Snapshot, "digest", fmt.Sprintf("%016x", recovery.Digest))
	n.machine, n.opened = m, recovery.Position
	n.listeners.published = message.Seq(recovery.Seq)
	n.keeper = keeper{journal: n.journal, checkpointed: recovery.Seq, snapshotted: recovery.Snapshot}
	n.clock = newClock(systemClock(), DefaultMaxLeap)
	n.sequencer, err = sequencer.Start(sequencer.Config{
		Log: replay.Log(n.journal), Machine: m, Sink: &n.listeners,
		LastSeq: recovery.Seq, LastTime: recovery.Time, Wait: n.config.Wait, BatchCommands: n.config.BatchCommands,
	})
	if err != nil {
		return err
	}
	n.stopping, n.stop = context.WithCancel(context.Background())
	n.closeOnce = sync.OnceValue(n.close)
	n.background.Go(n.keep)
	return nil
}

// LastTime returns the time of the journal's last command when it was opened.
func (n *Node) LastTime() unit.Time { return unit.Time(n.opened.Time) }

// Prepare makes a command fit for the journal: it writes out rulebooks and
// calendars, and hashes a secret.
func (n *Node) Prepare(command message.Command) error {
	err := n.rulebooks.Expand(command)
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
	return n.sequencer.Inspect(func(last sequencer.Seq) { look(n.machine.Venue, message.Seq(last)) })
}

// Drain waits until every listener has had the events of all that was flushed.
func (n *Node) Drain() error { return n.sequencer.Drain() }

// Replay gives the events of a range of commands again, ends included, from a
// private copy of the venue. Trading goes on meanwhile.
func (n *Node) Replay(ctx context.Context, from, until message.Seq, emit Listener) error {
	if until < max(from, 1) {
		return nil
	}
	return replayEvents(ctx, n.journal, replay.Range{From: sequencer.Seq(from), Until: sequencer.Seq(until)}, emit)
}

// Done is closed once the node has stopped, by Close or by a failure.
func (n *Node) Done() <-chan struct{} { return n.sequencer.Done() }

// Err returns the failure that stopped the node, if one did.
func (n *Node) Err() error { return n.sequencer.Err() }

// Close finishes the commands that were flushed, takes a snapshot and releases
// the directory. Gateways must be closed first.
func (n *Node) Close() error { return n.closeOnce() }

func (n *Node) close() error {
	n.stop()
	n.background.Wait()
	err := n.sequencer.Close()
	if err == nil {
		err = n.keeper.store(n.keeper.capture(n.machine, sequencer.Seq(n.listeners.last()), n.snapshotGap(1)))
	}
	// After a failure the journal's own complaint would only repeat it.
	return cmp.Or(err, n.journal.Close())
}
