package node

import (
	"math/rand/v2"
	"sync/atomic"

	"github.com/tenor/tenor/internal/output/history"
	"github.com/tenor/tenor/sequencer"
)

// machine is a venue that remembers where it stands, and shows other goroutines
// when its next timer is due.
type machine struct {
	history.Machine
	seq       sequencer.Seq // of the last command applied
	time      sequencer.Time
	digests   *Digests
	nextTimer atomic.Int64
	sooner    chan struct{} // signalled when nextTimer moves earlier
}

func load(snapshot []byte) (*machine, error) {
	v, err := history.Load(snapshot)
	if err != nil {
		return nil, err
	}
	v.Salt(rand.Uint64())
	m := &machine{Machine: v, sooner: make(chan struct{}, 1)}
	m.nextTimer.Store(int64(v.NextTimer()))
	return m, nil
}

func (m *machine) Apply(events []byte, seq sequencer.Seq, at sequencer.Time, record []byte) []byte {
	events = m.Machine.Apply(events, seq, at, record)
	if m.seq, m.time = seq, at; m.digests != nil {
		m.digests.record(seq, m.Digest())
	}
	if next := int64(m.NextTimer()); next != m.nextTimer.Load() && next < m.nextTimer.Swap(next) {
		select {
		case m.sooner <- struct{}{}:
		default:
		}
	}
	return events
}
