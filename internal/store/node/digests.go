package node

import (
	"sync/atomic"

	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/sequencer"
)

// Both are powers of two.
const digestSlots, simulatedDigestSlots = 1 << 20, 1 << 10

// Digests holds the venue's digest after each recent command, so that replicas
// can find the very command at which they differ. Any goroutine may read it.
type Digests struct {
	slots       []atomic.Uint64
	first, last atomic.Uint64
}

// KeepDigests starts to record them. No Node may be leading.
func (s *Store) KeepDigests() *Digests {
	slots := digestSlots
	if s.config.Simulation != nil {
		slots = simulatedDigestSlots
	}
	s.digests, s.recent = &Digests{slots: make([]atomic.Uint64, slots)}, new(recent)
	s.digests.attach(s.machine)
	return s.digests
}

func (d *Digests) attach(m *machine) {
	m.digests = d
	d.first.Store(uint64(m.seq))
	d.record(m.seq, m.Digest())
	d.reach(m.seq)
}

func (d *Digests) slot(seq uint64) *atomic.Uint64 { return &d.slots[seq&uint64(len(d.slots)-1)] }

func (d *Digests) record(seq sequencer.Seq, digest uint64) { d.slot(uint64(seq)).Store(digest) }

func (d *Digests) reach(seq sequencer.Seq) {
	if d != nil {
		d.last.Store(uint64(seq))
	}
}

// Last returns the last command whose digest can be had.
func (d *Digests) Last() journal.Seq { return journal.Seq(d.last.Load()) }

// At returns the digest after a command, if it is recent enough.
func (d *Digests) At(seq journal.Seq) (digest uint64, known bool) {
	if seq > d.Last() {
		return 0, false
	}
	digest = d.slot(uint64(seq)).Load()
	// Half of the slots are left for the batches that are applied but not yet reached.
	return digest, uint64(seq) >= d.first.Load() && d.Last()-seq < journal.Seq(len(d.slots)/2)
}
