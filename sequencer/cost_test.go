package sequencer_test

import (
	"fmt"
	"runtime"
	"sync"
	"testing"
	"weak"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/sequencer"
)

// echo makes each command its own event, and keeps nothing.
type echo struct{}

func (echo) Append(sequencer.Batch) error                        { return nil }
func (echo) Apply(events []byte, _ Seq, _ Time, c []byte) []byte { return append(events, c...) }
func (echo) Publish(Seq, []byte) error                           { return nil }

func startEcho(t testing.TB, c sequencer.Config) *sequencer.Sequencer {
	c.Log, c.Sink = echo{}, echo{}
	if c.Machine == nil {
		c.Machine = echo{}
	}
	s, err := sequencer.Start(c)
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, s.Close()) })
	return s
}

func TestNoAllocationOnceWarm(t *testing.T) {
	eachWait(t, func(t *testing.T, wait sequencer.Wait) {
		s := startEcho(t, sequencer.Config{Wait: wait, RingBytes: 64 << 10})
		p := s.NewProducer()
		small, large := make([]byte, 70), make([]byte, 40<<10)
		// The errors are sticky, so Drain reports any.
		round := func() {
			for range 3000 {
				_ = p.Add(1, small)
			}
			_ = send(p, 1, large)
			if err := s.Drain(); err != nil {
				t.Error(err)
			}
		}
		for range 20 {
			round()
		}
		assert.Zero(t, testing.AllocsPerRun(50, round))
	})
}

// burst gives 32 MiB of events for each command.
type burst struct{ buffer weak.Pointer[byte] }

func (b *burst) Apply(events []byte, _ Seq, _ Time, _ []byte) []byte {
	events = append(events, make([]byte, 32<<20)...)
	b.buffer = weak.Make(&events[0])
	return events
}

func TestAHugeEventsBufferIsLetGo(t *testing.T) {
	machine := new(burst)
	s := startEcho(t, sequencer.Config{Machine: machine})
	require.NoError(t, send(s.NewProducer(), 0, nil))
	require.NoError(t, s.Close())
	runtime.GC()
	assert.True(t, machine.buffer.Value() == nil, "the buffer is still held")
	runtime.KeepAlive(s)
}

func BenchmarkThroughput(b *testing.B) {
	for _, producers := range []int{1, 8} {
		for _, perFlush := range []int{1, 64} {
			b.Run(fmt.Sprintf("producers=%d/flush=%d", producers, perFlush), func(b *testing.B) {
				s := startEcho(b, sequencer.Config{})
				b.ReportAllocs()
				b.ResetTimer()
				var group sync.WaitGroup
				for range producers {
					group.Go(func() { produce(s.NewProducer(), b.N/producers, perFlush) })
				}
				group.Wait()
				require.NoError(b, s.Drain())
				b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "commands/s")
			})
		}
	}
}

func produce(p *sequencer.Producer, commands, perFlush int) {
	command := make([]byte, 70)
	for ; commands > 0; commands -= perFlush {
		for n := range min(commands, perFlush) {
			_ = p.Add(Time(n), command)
		}
		_ = p.Flush()
	}
}

func BenchmarkRoundTrip(b *testing.B) {
	for name, wait := range map[string]sequencer.Wait{"park": sequencer.Park, "spin": sequencer.Spin} {
		b.Run(name, func(b *testing.B) {
			s := startEcho(b, sequencer.Config{Wait: wait})
			p, command := s.NewProducer(), make([]byte, 70)
			b.ReportAllocs()
			for b.Loop() {
				if send(p, 0, command) != nil || s.Drain() != nil {
					b.Fatal(s.Err())
				}
			}
		})
	}
}
