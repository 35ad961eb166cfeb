package sequencer_test

import (
	"bytes"
	"encoding/binary"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/sequencer"
)

type (
	Seq  = sequencer.Seq
	Time = sequencer.Time
)

// rig is a Log, a Machine and a Sink that record what they are given. A command's
// event is the command itself. The hooks run first, and may block or fail.
type rig struct {
	*sequencer.Sequencer
	t                   *testing.T
	onAppend, onPublish func(last Seq) error
	onApply             func(seq Seq)

	durable, lastApplied, lastPublished atomic.Uint64

	batches   []sequencer.Batch
	applied   []sequencer.Record
	published []Seq
	events    []byte
}

func (r *rig) start(t *testing.T, c sequencer.Config) *rig {
	r.t, c.Log, c.Machine, c.Sink = t, r, r, r
	s, err := sequencer.Start(c)
	require.NoError(t, err)
	r.Sequencer = s
	t.Cleanup(func() { _ = s.Close() })
	return r
}

func (r *rig) Append(b sequencer.Batch) error {
	if r.onAppend != nil {
		if err := r.onAppend(b.Last()); err != nil {
			return err
		}
	}
	assert.NoError(r.t, b.Check())
	b.Data = bytes.Clone(b.Data)
	r.batches = append(r.batches, b)
	r.durable.Store(uint64(b.Last()))
	return nil
}

func (r *rig) Apply(events []byte, seq Seq, at Time, command []byte) []byte {
	if r.onApply != nil {
		r.onApply(seq)
	}
	if uint64(seq) > r.durable.Load() {
		r.t.Errorf("command %d was applied before it was durable", seq)
	}
	r.applied = append(r.applied, sequencer.Record{Seq: seq, Time: at, Command: bytes.Clone(command)})
	r.lastApplied.Store(uint64(seq))
	return append(events, command...)
}

func (r *rig) Publish(last Seq, events []byte) error {
	if r.onPublish != nil {
		if err := r.onPublish(last); err != nil {
			return err
		}
	}
	r.published = append(r.published, last)
	r.events = append(r.events, events...)
	r.lastPublished.Store(uint64(last))
	return nil
}

// requireStagesAgree checks that all that was logged was applied and published.
func (r *rig) requireStagesAgree() {
	var logged []sequencer.Record
	var lasts []Seq
	for _, b := range r.batches {
		logged = slices.AppendSeq(logged, b.Records())
		lasts = append(lasts, b.Last())
	}
	require.Equal(r.t, lasts, r.published)
	require.Equal(r.t, len(logged), len(r.applied))
	var events []byte
	var latest Time
	for i, got := range r.applied {
		latest = max(latest, logged[i].Received)
		if got.Seq != Seq(i+1) || got.Time != latest || !bytes.Equal(got.Command, logged[i].Command) {
			r.t.Fatalf("command %d, due at %d, was logged as %v and applied as %v", i+1, latest, logged[i], got)
		}
		events = append(events, got.Command...)
	}
	require.True(r.t, bytes.Equal(events, r.events), "the published events differ from the applied")
}

// numbered is a producer's nth command. Its length varies, so that runs meet the
// end of the ring at many offsets.
func numbered(producer, n int) []byte {
	command := binary.LittleEndian.AppendUint32([]byte{byte(producer)}, uint32(n))
	return append(command, bytes.Repeat([]byte{byte(n + producer)}, (n*7+producer)%90)...)
}

// countNumbered checks that each producer's commands were applied whole, once and
// in order, and counts them.
func (r *rig) countNumbered(producers int) []int {
	counts := make([]int, producers)
	for _, record := range r.applied {
		producer := int(record.Command[0])
		if !bytes.Equal(record.Command, numbered(producer, counts[producer])) {
			r.t.Fatalf("command %d is not number %d of producer %d", record.Seq, counts[producer], producer)
		}
		counts[producer]++
	}
	return counts
}

func send(p *sequencer.Producer, received Time, command []byte) error {
	if err := p.Add(received, command); err != nil {
		return err
	}
	return p.Flush()
}

// flood has producers send until they are refused.
type flood struct {
	sync.WaitGroup
	accepted []int
	refusals []error
}

func startFlood(s *sequencer.Sequencer, producers int) *flood {
	f := &flood{accepted: make([]int, producers), refusals: make([]error, producers)}
	for id := range producers {
		f.Go(func() {
			for p := s.NewProducer(); ; f.accepted[id]++ {
				if f.refusals[id] = send(p, 0, numbered(id, f.accepted[id])); f.refusals[id] != nil {
					return
				}
			}
		})
	}
	return f
}

// gate holds a stage until it is closed.
type gate chan struct{}

func (g gate) wait(Seq) error {
	<-g
	return nil
}

func eachWait(t *testing.T, test func(*testing.T, sequencer.Wait)) {
	t.Run("park", func(t *testing.T) { test(t, sequencer.Park) })
	t.Run("spin", func(t *testing.T) { test(t, sequencer.Spin) })
}

// rounds shortens a test under Spin, where on a busy machine each hand-over may
// wait out a time slice of the operating system.
func rounds(wait sequencer.Wait, n int) int {
	if wait == sequencer.Spin {
		return n / 10
	}
	return n
}
