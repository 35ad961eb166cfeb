package node

import (
	"math"
	"time"

	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/sequencer"
)

const checkpointInterval = time.Second

// keeper stores checkpoints and snapshots. It captures them between batches and
// writes them from its own goroutine.
type keeper struct {
	journal                   *journal.Journal
	checkpointed, snapshotted sequencer.Seq
}

type capture struct {
	seq      sequencer.Seq
	digest   uint64
	snapshot []byte // nil if none is due
}

func (n *Node) keep() {
	ticker := time.NewTicker(checkpointInterval)
	defer ticker.Stop()
	for {
		select {
		case <-n.stopping.Done():
			return
		case <-ticker.C:
		}
		var c capture
		gap := n.snapshotGap(n.config.SnapshotEvery)
		if n.sequencer.Inspect(func(last sequencer.Seq) { c = n.keeper.capture(n.machine, last, gap) }) != nil {
			return
		}
		// No command depends on these, and a disk that has failed stops the next one.
		if err := n.keeper.store(c); err != nil {
			n.log.Error("could not store a checkpoint or snapshot", "seq", c.seq, "cause", err)
		}
	}
}

func (n *Node) snapshotGap(commands uint64) sequencer.Seq {
	if n.config.Throwaway {
		return math.MaxUint64
	}
	return sequencer.Seq(commands)
}

func (k *keeper) capture(m *machine, last, snapshotGap sequencer.Seq) capture {
	c := capture{seq: last, digest: m.Digest()}
	if last-k.snapshotted >= snapshotGap {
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
	return k.journal.PutSnapshot(journal.Seq(c.seq), c.snapshot)
}
