package sequencer_test

import (
	"errors"
	"runtime"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/sequencer"
)

func carry(p *sequencer.Producer, received Time, command []byte) error {
	if err := p.Add(received, command); err != nil {
		return err
	}
	return p.Carry(func() {})
}

func isCarrying() bool {
	stack := make([]byte, 16<<10)
	return strings.Contains(string(stack[:runtime.Stack(stack, false)]), "(*Producer).Carry")
}

func TestAProducerCarriesItsCommandsThroughAnIdlePipeline(t *testing.T) {
	var steps []string
	note := func(step string) {
		assert.True(t, isCarrying(), step)
		steps = append(steps, step)
	}
	r := (&rig{
		onAppend:  func(Seq) error { note("append"); return nil },
		onApply:   func(Seq) { note("apply") },
		onPublish: func(Seq) error { note("publish"); return nil },
	}).start(t, sequencer.Config{Direct: true})
	p := r.NewProducer()
	require.NoError(t, p.Add(1, numbered(0, 0)))
	require.NoError(t, p.Add(2, numbered(0, 1)))
	require.NoError(t, p.Carry(func() {
		assert.Positive(t, r.Mark())
		note("placed")
	}))
	assert.Equal(t, []string{"placed", "append", "apply", "apply", "publish"}, steps)
	require.NoError(t, r.Close())
	r.requireStagesAgree()
	assert.ErrorIs(t, carry(p, 3, numbered(0, 2)), sequencer.ErrClosed)
}

func TestCarryIsOnlyAFlushUnlessDirect(t *testing.T) {
	syncing := make(gate)
	r := (&rig{onAppend: syncing.wait}).start(t, sequencer.Config{})
	require.NoError(t, carry(r.NewProducer(), 0, numbered(0, 0)))
	close(syncing)
}

func TestCarryNeverWaitsBehindWhatWasFlushed(t *testing.T) {
	applying := make(gate)
	r := (&rig{onApply: func(seq Seq) { _ = applying.wait(seq) }}).start(t, sequencer.Config{Direct: true})
	p := r.NewProducer()
	require.NoError(t, send(p, 0, numbered(0, 0)))
	require.NoError(t, carry(p, 0, numbered(0, 1)))
	require.NoError(t, carry(p, 0, numbered(0, 2)))
	close(applying)
	require.NoError(t, r.Close())
	assert.Equal(t, []int{3}, r.countNumbered(1))
}

func TestCloseWaitsForACarrier(t *testing.T) {
	begun, publishing := make(gate), make(gate)
	r := (&rig{onPublish: func(last Seq) error { close(begun); return publishing.wait(last) }}).start(t, sequencer.Config{Direct: true})
	var both sync.WaitGroup
	both.Go(func() { assert.NoError(t, carry(r.NewProducer(), 0, numbered(0, 0))) })
	<-begun
	both.Go(func() {
		assert.NoError(t, r.Close())
		assert.EqualValues(t, 1, r.lastPublished.Load())
	})
	for p := r.NewProducer(); p.Flush() == nil; {
		runtime.Gosched()
	}
	close(publishing)
	both.Wait()
}

func TestCarriersKeepTheOrderAmongFlushesAndInspections(t *testing.T) {
	eachWait(t, func(t *testing.T, wait sequencer.Wait) {
		const producers = 4
		each := rounds(wait, 2000)
		r := new(rig).start(t, sequencer.Config{Direct: true, Wait: wait, RingBytes: 1024})
		var all sync.WaitGroup
		for id := range producers {
			all.Go(func() {
				p := r.NewProducer()
				for n := range each {
					way := carry
					if (n+id)%7 == 0 {
						way = send
					}
					assert.NoError(t, way(p, Time(n), numbered(id, n)))
					if n%(id+1) == 0 {
						assert.NoError(t, r.Drain())
					}
					if n%50 == id {
						assert.NoError(t, r.Inspect(func(last Seq) { assert.Len(t, r.applied, int(last)) }))
					}
				}
			})
		}
		all.Wait()
		require.NoError(t, r.Close())
		r.requireStagesAgree()
		assert.Equal(t, []int{each, each, each, each}, r.countNumbered(producers))
	})
}

func TestACarriersFailureStopsThePipeline(t *testing.T) {
	broken := errors.New("broken")
	failSecond := func(last Seq) error {
		if last == 2 {
			return broken
		}
		return nil
	}
	for name, r := range map[string]*rig{"log": {onAppend: failSecond}, "sink": {onPublish: failSecond}} {
		t.Run(name, func(t *testing.T) {
			p := r.start(t, sequencer.Config{Direct: true}).NewProducer()
			require.NoError(t, carry(p, 0, numbered(0, 0)))
			require.NoError(t, carry(p, 0, numbered(0, 1)), "it had its place")
			<-r.Done()
			assert.ErrorIs(t, r.Err(), broken)
			assert.ErrorIs(t, carry(p, 0, numbered(0, 2)), broken)
			assert.Equal(t, []Seq{1}, r.published)
		})
	}
}
