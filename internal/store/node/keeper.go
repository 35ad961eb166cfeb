package node

import (
	"bytes"
	"math"
	"time"

	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/sequencer"
)

const checkpointInterval = time.Second

// keeper stores checkpoints and snapshots. A leader captures checkpoints between
// batches, and leaves snapshots to snapshotEach.
type keeper struct {
	journal                   *journal.Journal
	checkpointed, snapshotted sequencer.Seq
	captured                  time.Time
	now                       func() time.Time
}

type capture struct {
	seq      sequencer.Seq
	digest   uint64
	snapshot []byte // nil if none is due
}

func (n *Node) keep() {
	ticker := time.NewTicker(checkpointInterval)
	defer ticker.Stop()
	s, due := n.store, make(chan sequencer.Seq)
	asked := s.keeper.snapshotted
	n.background.Go(func() { n.snapshotEach(due) })
	defer close(due)
	for {
		select {
		case <-n.stopping.Done():
			return
		case <-ticker.C:
		}
		n.logRules() // a member may have been upgraded
		var c capture
		if n.sequencer.Inspect(func(last sequencer.Seq) { c = capture{seq: last, digest: s.machine.Digest()} }) != nil {
			return
		}
		if s.keep(c); c.seq-asked < s.snapshotGap(s.config.SnapshotEvery) {
			continue
		}
		select {
		case due <- c.seq:
			asked = c.seq
		default: // the last is still being taken
		}
	}
}

// keep only logs a failure: no command depends on these, and a disk that has
// failed stops the next one.
func (s *Store) keep(c capture) {
	if err := s.keeper.store(c); err != nil {
		s.log.Error("could not store a checkpoint or snapshot", "seq", c.seq, "cause", err)
	}
}

func (s *Store) snapshotGap(commands uint64) sequencer.Seq {
	if s.config.Throwaway {
		return math.MaxUint64
	}
	return sequencer.Seq(commands)
}

func (k *keeper) isDue() bool { return k.now().Sub(k.captured) >= checkpointInterval }

func (k *keeper) capture(m *machine, snapshotGap sequencer.Seq) capture {
	c := capture{seq: m.seq, digest: m.Digest()}
	if k.captured = k.now(); m.seq-k.snapshotted >= snapshotGap {
		c.snapshot = m.Snapshot()
	}
	return c
}

func (k *keeper) store(c capture) error {
	if c.seq == k.checkpointed && c.snapshot == nil {
		return nil
	}
	k.checkpointed = c.seq
	err := k.journal.PutCheckpoint(journal.Checkpoint{Seq: journal.Seq(c.seq), Digest: c.digest})
	if err != nil || c.snapshot == nil {
		return err
	}
	k.snapshotted = c.seq
	return k.journal.PutSnapshot(journal.Seq(c.seq), bytes.NewReader(c.snapshot))
}
