package node

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/tenor/tenor/internal/input/rulebook"
	"github.com/tenor/tenor/internal/store/cluster/replica"
	"github.com/tenor/tenor/internal/store/tuning"
	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/replay"
	"github.com/tenor/tenor/sequencer"
)

// DefaultSnapshotEvery keeps the replay at a restart to a few seconds.
const DefaultSnapshotEvery = 5_000_000

// Config says how to open a venue's directory. Only Dir is needed.
type Config struct {
	Dir           string
	Rulebooks     string // a directory of extra profiles
	Wait          sequencer.Wait
	SnapshotEvery uint64 // commands
	Snapshotter   string // the tenor program, to take snapshots without stopping the loop
	ReserveOrders uint32 // resting orders to make room for at the start
	QuickStart    bool   // leave the history before the snapshot unchecked
	Throwaway     bool   // the journal will not be opened again, so it needs no snapshots
	Serving       bool   // clients will log in, so a history that was cut short needs its epoch even if it has had none
	Logger        *slog.Logger

	FS            vfs.FS // for tests
	BatchCommands int    // for tests; 0 lets a batch take all that is waiting
	Staged        bool   // for tests that hold a listener up: each stage keeps to its own goroutine
	Simulation    *Simulation
}

// Store is a journal and the venue that it holds. It either follows the journal,
// as a cluster's replica does, or is led by a Node, and can go from one to the
// other and back. Its methods belong to one goroutine.
type Store struct {
	config    Config
	log       *slog.Logger
	rulebooks *rulebook.Library
	journal   *journal.Journal
	machine   *machine
	keeper    keeper
	meters    Meters
	rules     sharedVersion
	support   func() Support
	digests   *Digests // nil unless replicas compare them
	recent    *recent  // likewise nil on a single node
	patience  uint64   // how many commands may pass while a snapshotter works
	broken    bool     // the venue's state is not to be stored
}

// OpenStore recovers the venue in a directory, or creates one. A directory that
// it refuses is left as it was.
func OpenStore(config Config) (*Store, error) { return openStore(config, replica.CheckFormat) }

func openStore(config Config, admit func(*journal.Journal) error) (*Store, error) {
	rulebooks, err := config.loadRulebooks()
	if err != nil {
		return nil, err
	}
	config.SnapshotEvery = cmp.Or(config.SnapshotEvery, DefaultSnapshotEvery)
	s := &Store{config: config, log: cmp.Or(config.Logger, slog.New(slog.DiscardHandler)), rulebooks: rulebooks}
	s.support = func() Support { return nil }
	s.patience = max(config.SnapshotEvery, leastPatience)
	options := tuning.OnFS(config.FS, journal.Options{Vet: func(j *journal.Journal) error {
		if err := admit(j); err != nil {
			return err
		}
		return s.recover(j, s.checkHistory(j))
	}})
	if config.Simulation != nil {
		options = tuning.Small(options)
	}
	if s.journal, err = journal.Open(config.Dir, options); err != nil {
		return nil, err
	}
	s.keeper.journal, s.meters.Storage.journal, s.meters.Storage.log = s.journal, s.journal, s.log
	if err := s.beginEpoch(); err != nil {
		return nil, errors.Join(err, s.journal.Close())
	}
	return s, nil
}

// checkHistory starts to read the whole journal, beside the recovery unless that is simulated.
func (s *Store) checkHistory(j *journal.Journal) (wait func() error) {
	verdict := make(chan error, 1)
	switch {
	case s.config.QuickStart:
		verdict <- nil
	case s.config.Simulation != nil:
		verdict <- j.Check()
	default:
		go func() { verdict <- j.Check() }()
	}
	return func() error { return <-verdict }
}

// recover loads the venue from j, and uses it if checked then finds no fault.
func (s *Store) recover(j *journal.Journal, checked func() error) error {
	m, recovery, err := replay.Recover(context.Background(), j, load)
	if err := cmp.Or(checked(), err); err != nil {
		return err
	}
	for _, skipped := range recovery.Skipped {
		s.log.Warn("passed over a bad snapshot", "cause", skipped)
	}
	s.log.Info("recovered", "seq", recovery.Seq, "from_snapshot", recovery.Snapshot, "digest", fmt.Sprintf("%016x", recovery.Digest))
	m.seq, m.time = recovery.Seq, recovery.Time
	m.Reserve(int(s.config.ReserveOrders))
	s.machine, s.keeper = m, keeper{journal: s.journal, now: s.config.Simulation.now, checkpointed: recovery.Seq, snapshotted: recovery.Snapshot}
	s.shareRules()
	if s.digests != nil {
		s.digests.attach(m)
	}
	return nil
}

// Journal returns the journal, for a cluster to replicate into.
func (s *Store) Journal() *journal.Journal { return s.journal }

// CatchUp applies what the journal has committed since the last call, or as much
// as it can before ctx ends, and stores a checkpoint or snapshot if one is due.
func (s *Store) CatchUp(ctx context.Context) error {
	err := s.applyCommitted(ctx)
	if errors.Is(err, journal.ErrArchived) {
		err = s.recover(s.journal, func() error { return nil }) // a leader has sent a snapshot in place of the commands
	}
	if err != nil {
		return err
	}
	s.shareRules()
	if s.keeper.isDue() {
		s.keep(s.keeper.capture(s.machine, s.snapshotGap(s.config.SnapshotEvery)))
	}
	return nil
}

func (s *Store) applyCommitted(ctx context.Context) error {
	m := s.machine
	if m.Err() != nil || journal.Seq(m.seq) >= s.journal.Last() {
		return m.Err() // it may have halted as this node ceased to lead
	}
	var events []byte
	for stored, err := range s.journal.Batches(journal.Seq(m.seq + 1)) {
		batch := sequencer.Batch{First: sequencer.Seq(stored.First), Count: stored.Count, Data: stored.Data}
		if err == nil {
			err = batch.Check()
		}
		if err != nil || ctx.Err() != nil {
			return err
		}
		if events, err = s.applyBatch(batch, events); err != nil {
			return err
		}
		s.digests.reach(m.seq)
	}
	return nil
}

// applyBatch returns its buffer for the next.
func (s *Store) applyBatch(batch sequencer.Batch, events []byte) (_ []byte, err error) {
	m := s.machine
	defer func() {
		if cause := recover(); cause != nil {
			err = batch.Blame(m, m.seq+1, cause)
		}
	}()
	for r := range batch.RecordsFor(m) {
		if r.Seq <= m.seq {
			continue
		}
		if events = m.Apply(events[:0], r.Seq, r.Time, r.Command); m.Err() != nil {
			return events, m.Err()
		}
		s.recent.add(message.Seq(r.Seq-1), message.Seq(r.Seq), events)
		s.config.Simulation.applied(r.Seq, events)
	}
	return events, nil
}

// Distrust stops the venue's state from being stored, once it is known to be wrong.
func (s *Store) Distrust() { s.broken = true }

// Close takes a snapshot and releases the directory. No Node may be leading.
func (s *Store) Close() error {
	var err error
	if !s.broken && s.machine.Err() == nil {
		err = s.keeper.store(s.withinRoom(s.keeper.capture(s.machine, s.snapshotGap(1))))
	}
	return cmp.Or(err, s.journal.Close())
}
