package sequencer_test

import (
	"bytes"
	"fmt"
	"slices"
	"sync"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/sequencer"
)

func TestManyProducersKeepTheirOwnOrder(t *testing.T) {
	const producers = 8
	for _, c := range []sequencer.Config{
		{}, {RingBytes: 128}, {RingBytes: 3000}, {BatchCommands: 1}, {BatchBytes: 1},
		{RingBytes: 8192, BatchCommands: 7}, {RingBytes: 8192, BatchBytes: 500},
	} {
		t.Run(fmt.Sprintf("ring=%d,bytes=%d,commands=%d", c.RingBytes, c.BatchBytes, c.BatchCommands), func(t *testing.T) {
			eachWait(t, func(t *testing.T, wait sequencer.Wait) {
				c.Wait = wait
				each := rounds(wait, 2000)
				r := new(rig).start(t, c)
				var group sync.WaitGroup
				for id := range producers {
					group.Go(func() {
						p := r.NewProducer()
						for n := range each {
							assert.NoError(t, p.Add(Time(n*10+(n*id)%37), numbered(id, n)))
							if n%(1+id*id*id) == 0 {
								assert.NoError(t, p.Flush())
							}
						}
						assert.NoError(t, p.Flush())
					})
				}
				group.Wait()
				require.NoError(t, r.Close())

				r.requireStagesAgree()
				require.Equal(t, slices.Repeat([]int{each}, producers), r.countNumbered(producers))
				for _, b := range r.batches {
					require.True(t, c.BatchCommands == 0 || b.Count <= c.BatchCommands)
					require.True(t, c.BatchBytes == 0 || len(b.Data) <= c.BatchBytes || b.Count == 1)
				}
			})
		})
	}
}

func TestTimeNeverRunsBackwards(t *testing.T) {
	received := []Time{90, 120, 110, -5, 120, 121, 0}
	want := []Time{100, 120, 120, 120, 120, 121, 121}
	for _, perBatch := range []int{1, 2, 3, 100} {
		r := new(rig).start(t, sequencer.Config{LastSeq: 41, LastTime: 100, BatchCommands: perBatch})
		p := r.NewProducer()
		for _, at := range received {
			require.NoError(t, p.Add(at, nil))
		}
		require.NoError(t, p.Flush())
		require.NoError(t, r.Close())

		var logged []sequencer.Record
		for _, b := range r.batches {
			logged = slices.AppendSeq(logged, b.Records())
		}
		require.Len(t, logged, len(want))
		for i := range want {
			assert.Equal(t, sequencer.Record{Seq: Seq(42 + i), Time: want[i], Received: received[i], Command: []byte{}}, logged[i])
			assert.Equal(t, want[i], r.applied[i].Time)
		}
		assert.Len(t, r.published, len(r.batches), "a batch without events is published too")
	}
}

func TestCommandSizeLimit(t *testing.T) {
	for ringBytes, limit := range map[int]int{0: sequencer.MaxCommandBytes, 512 << 10: sequencer.MaxCommandBytes, 1024: 1000} {
		r := new(rig).start(t, sequencer.Config{RingBytes: ringBytes})
		p := r.NewProducer()
		var want []byte
		for n := range 20 {
			largest := bytes.Repeat([]byte{byte(n)}, limit)
			require.NoError(t, p.Add(0, []byte("small")))
			require.ErrorIs(t, p.Add(0, make([]byte, limit+1)), sequencer.ErrTooLarge)
			require.NoError(t, p.Add(0, largest))
			want = append(append(want, "small"...), largest...)
		}
		require.NoError(t, p.Flush())
		require.NoError(t, r.Close())
		r.requireStagesAgree()
		require.True(t, bytes.Equal(want, r.events))
	}
}

// The tests in a synctest bubble also show that idle stages sleep: synctest.Wait
// returns only when every other goroutine is blocked.

func TestWhatArrivesDuringASyncIsOneBatch(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		disk := make(gate)
		r := (&rig{onAppend: disk.wait}).start(t, sequencer.Config{})
		for n := range 50 {
			require.NoError(t, send(r.NewProducer(), 0, numbered(0, n)))
			synctest.Wait()
		}
		assert.Zero(t, r.lastApplied.Load())
		close(disk)
		require.NoError(t, r.Drain())
		assert.Equal(t, []Seq{1, 50}, r.published)
	})
}

func TestJournalingGoesOnWhileTheMachineIsBusy(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		machine := make(gate)
		r := (&rig{onApply: func(Seq) { <-machine }}).start(t, sequencer.Config{BatchCommands: 1})
		for range 2 {
			require.NoError(t, send(r.NewProducer(), 0, nil))
		}
		synctest.Wait()
		assert.EqualValues(t, 2, r.durable.Load())
		close(machine)
	})
}

func TestAFullRingBlocksProducersAndServesThemInTurn(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		sink := make(gate)
		r := (&rig{onPublish: sink.wait}).start(t, sequencer.Config{RingBytes: 1024, BatchCommands: 1})
		const producers = 40
		returned := make(chan error, producers)
		var want []byte
		for id := range producers {
			// Small commands could slip past the large ones, if claims were not served in turn.
			command := bytes.Repeat([]byte{byte(id)}, []int{1000, 1}[id%2])
			want = append(want, command...)
			go func() { returned <- send(r.NewProducer(), 0, command) }()
			synctest.Wait()
		}
		assert.Len(t, returned, 5, "four in the slots and one that fills the ring")
		go func() { assert.NoError(t, r.Close()) }()
		synctest.Wait()

		close(sink)
		for range producers {
			require.NoError(t, <-returned)
		}
		<-r.Done()
		assert.Equal(t, want, r.events)
	})
}

func TestDrainWaitsForTheSink(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		sink := make(gate)
		r := (&rig{onPublish: sink.wait}).start(t, sequencer.Config{BatchCommands: 1})
		require.NoError(t, r.Drain())
		for range 3 {
			require.NoError(t, send(r.NewProducer(), 0, nil))
		}
		drained := make(chan error, 1)
		go func() { drained <- r.Drain() }()
		for range 3 {
			synctest.Wait()
			assert.Empty(t, drained)
			sink <- struct{}{}
		}
		require.NoError(t, <-drained)
	})
}

// A lost wake-up hangs this test, since every stage runs dry after each command.
func TestOneCommandAtATime(t *testing.T) {
	eachWait(t, func(t *testing.T, wait sequencer.Wait) {
		r := new(rig).start(t, sequencer.Config{Wait: wait})
		p := r.NewProducer()
		for n := range uint64(rounds(wait, 5000)) {
			require.NoError(t, send(p, 0, nil))
			require.NoError(t, r.Drain())
			require.Equal(t, n+1, r.lastPublished.Load())
		}
	})
}

func TestInspectWhenIdle(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := new(rig).start(t, sequencer.Config{LastSeq: 7})
		synctest.Wait()
		var seen Seq
		require.NoError(t, r.Inspect(func(last Seq) { seen = last }))
		assert.Equal(t, Seq(7), seen)
	})
}

func TestInspectAndDrainWhenSaturated(t *testing.T) {
	eachWait(t, func(t *testing.T, wait sequencer.Wait) {
		r := new(rig).start(t, sequencer.Config{Wait: wait, RingBytes: 1024})
		f := startFlood(r.Sequencer, 4)
		var seen []Seq
		var inspectors sync.WaitGroup
		for range 3 {
			inspectors.Go(func() {
				for range 20 {
					assert.NoError(t, r.Drain())
					assert.NoError(t, r.Inspect(func(last Seq) {
						assert.Equal(t, len(r.applied), int(last))
						seen = append(seen, last)
					}))
				}
			})
		}
		inspectors.Wait()
		require.NoError(t, r.Close())
		f.Wait()
		require.Len(t, seen, 60)
		for _, last := range seen {
			_, endsBatch := slices.BinarySearch(r.published, last)
			assert.True(t, endsBatch || last == 0, "inspected inside a batch, at %d", last)
		}
	})
}

func TestStartRefusesABadConfig(t *testing.T) {
	r := new(rig)
	for cause, c := range map[string]sequencer.Config{
		"needs a log":         {Machine: r, Sink: r},
		"ring of -1 bytes":    {Log: r, Machine: r, Sink: r, RingBytes: -1},
		"batch of 1073741825": {Log: r, Machine: r, Sink: r, BatchBytes: 1<<30 + 1},
		"hold -2 commands":    {Log: r, Machine: r, Sink: r, BatchCommands: -2},
		"9 is not a wait":     {Log: r, Machine: r, Sink: r, Wait: 9},
	} {
		_, err := sequencer.Start(c)
		assert.ErrorContains(t, err, cause)
	}
}

func TestWaitAsText(t *testing.T) {
	var got sequencer.Wait
	for name, wait := range map[string]sequencer.Wait{"park": sequencer.Park, "spin": sequencer.Spin} {
		text, err := wait.MarshalText()
		require.NoError(t, err)
		assert.Equal(t, name, string(text))
		require.NoError(t, got.UnmarshalText(text))
		assert.Equal(t, wait, got)
	}
	assert.ErrorContains(t, got.UnmarshalText([]byte("nap")), `"nap" is not a wait strategy`)
}
