package node

import (
	"math/rand/v2"
	"sync/atomic"

	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/sequencer"
	"github.com/tenor/tenor/unit"
)

// machine fits a venue to the sequencer, and shows other goroutines when its
// next timer is due.
type machine struct {
	*venue.Venue
	seq       sequencer.Seq // of the last command applied
	time      sequencer.Time
	digests   *Digests
	nextTimer atomic.Int64
	sooner    chan struct{} // signalled when nextTimer moves earlier
}

func load(snapshot []byte) (*machine, error) {
	v, err := venue.Restore(snapshot)
	if err != nil {
		return nil, err
	}
	v.Salt(rand.Uint64())
	m := &machine{Venue: v, sooner: make(chan struct{}, 1)}
	m.nextTimer.Store(int64(v.NextTimer()))
	return m, nil
}

func (m *machine) Apply(events []byte, seq sequencer.Seq, at sequencer.Time, record []byte) []byte {
	events = m.Venue.Apply(events, message.Seq(seq), unit.Time(at), record)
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

func (m *machine) Expect(seq sequencer.Seq, record []byte) { m.Venue.Expect(message.Seq(seq), record) }

// Time lets replay start from a journal that holds only a snapshot.
func (m *machine) Time() sequencer.Time { return sequencer.Time(m.Now()) }
