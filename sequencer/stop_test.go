package sequencer_test

import (
	"errors"
	"runtime"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/sequencer"
)

var errBroken = errors.New("broken")

func failAt(seq Seq) func(Seq) error {
	return func(last Seq) error {
		if last == seq {
			return errBroken
		}
		return nil
	}
}

func (r *rig) assertRefusesWork(want error) {
	p := r.NewProducer()
	assert.ErrorIs(r.t, p.Flush(), want)
	assert.ErrorIs(r.t, send(p, 0, nil), want)
	assert.ErrorIs(r.t, r.Inspect(func(Seq) { r.t.Error("inspected a stopped machine") }), want)
}

func (r *rig) assertFailed(f *flood) {
	<-r.Done()
	f.Wait()
	for _, err := range append(f.refusals, r.Err(), r.Drain(), r.Close()) {
		assert.ErrorIs(r.t, err, errBroken)
	}
	r.assertRefusesWork(errBroken)
}

func TestCloseKeepsExactlyWhatWasAccepted(t *testing.T) {
	eachWait(t, func(t *testing.T, wait sequencer.Wait) {
		for round := range uint64(rounds(wait, 200)) {
			r := new(rig).start(t, sequencer.Config{Wait: wait, RingBytes: 256 << (round % 4)})
			f := startFlood(r.Sequencer, 6)
			f.Go(func() {
				for ran := true; ran; {
					ran = false
					err := r.Inspect(func(Seq) { ran = true })
					assert.Equal(t, ran, err == nil)
					assert.NoError(t, r.Drain())
				}
			})
			for r.lastPublished.Load() < round {
				runtime.Gosched()
			}
			f.Go(func() { assert.NoError(t, r.Close()) })
			require.NoError(t, r.Close())
			f.Wait()

			r.requireStagesAgree()
			require.Equal(t, f.accepted, r.countNumbered(6))
			for _, err := range f.refusals {
				require.ErrorIs(t, err, sequencer.ErrClosed)
			}
			require.NoError(t, r.Err())
			r.assertRefusesWork(sequencer.ErrClosed)
		}
	})
}

func TestALogFailureUnderLoad(t *testing.T) {
	eachWait(t, func(t *testing.T, wait sequencer.Wait) {
		for seq := Seq(1); seq < Seq(rounds(wait, 60)); seq++ {
			r := (&rig{onAppend: failAt(seq)}).start(t, sequencer.Config{Wait: wait, RingBytes: 256, BatchCommands: 1})
			r.assertFailed(startFlood(r.Sequencer, 6))
			require.Len(t, r.batches, int(seq-1))
			r.requireStagesAgree()
		}
	})
}

func TestASinkFailureUnderLoad(t *testing.T) {
	eachWait(t, func(t *testing.T, wait sequencer.Wait) {
		for seq := Seq(1); seq < Seq(rounds(wait, 60)); seq++ {
			r := (&rig{onPublish: failAt(seq)}).start(t, sequencer.Config{Wait: wait, RingBytes: 256, BatchCommands: 1})
			r.assertFailed(startFlood(r.Sequencer, 6))
			require.Len(t, r.published, int(seq-1))
			require.LessOrEqual(t, len(r.applied), int(seq+3))
		}
	})
}

func TestDurableBatchesOutliveALogFailure(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		machine := make(gate)
		r := &rig{onAppend: failAt(4), onApply: func(Seq) { <-machine }}
		r.start(t, sequencer.Config{RingBytes: 256, BatchCommands: 1})
		f := startFlood(r.Sequencer, 6)
		f.Wait()
		assert.EqualError(t, r.Err(), "journaling commands 4 to 4: broken")
		close(machine)
		r.assertFailed(f)
		assert.Equal(t, []Seq{1, 2, 3}, r.published)
	})
}

func TestNoBatchIsStartedAfterASinkFailure(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		machine, sink := make(gate), make(gate)
		r := &rig{
			onApply:   func(Seq) { <-machine },
			onPublish: func(Seq) error { <-sink; return errBroken },
		}
		r.start(t, sequencer.Config{RingBytes: 256, BatchCommands: 1})
		f := startFlood(r.Sequencer, 6)
		machine <- struct{}{}
		synctest.Wait()
		f.Go(func() { assert.ErrorIs(t, r.Drain(), errBroken) })
		synctest.Wait()
		assert.EqualValues(t, 4, r.durable.Load())

		close(sink)
		synctest.Wait()
		close(machine)
		r.assertFailed(f)
		assert.Len(t, r.applied, 2, "the batch that failed and the one in hand")
		assert.Empty(t, r.published)
	})
}
