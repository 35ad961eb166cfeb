package sequencer_test

import (
	"errors"
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/sequencer"
)

// fragile panics at one command, in Apply or in Expect. It is its own log and sink.
type fragile struct {
	inApply, inExpect sequencer.Seq
	published         sequencer.Seq
}

func (f *fragile) Apply(events []byte, seq sequencer.Seq, _ sequencer.Time, _ []byte) []byte {
	if seq == f.inApply {
		panic("applying")
	}
	return events
}

func (f *fragile) Expect(seq sequencer.Seq, _ []byte) {
	if seq == f.inExpect {
		panic("expecting")
	}
}

func (*fragile) Halt(r sequencer.Record, cause any, _ []byte) error {
	return fmt.Errorf("%v %d, %s", cause, r.Seq, r.Command)
}

func (*fragile) Append(sequencer.Batch) error { return nil }

func (f *fragile) Publish(last sequencer.Seq, _ []byte) error {
	f.published = last
	return nil
}

func TestAHaltersPanicNamesItsCommandAndPublishesNothing(t *testing.T) {
	for want, m := range map[string]*fragile{
		"applying 1, command 1":    {inApply: 1},
		"applying 30, command 30":  {inApply: 30},
		"expecting 5, command 5":   {inExpect: 5},
		"expecting 30, command 30": {inExpect: 30},
	} {
		s, err := sequencer.Start(sequencer.Config{Log: m, Machine: m, Sink: m})
		require.NoError(t, err)
		p := s.NewProducer()
		for i := range 40 {
			err = errors.Join(err, p.Add(0, fmt.Append(nil, "command ", i+1)))
		}
		require.NoError(t, errors.Join(err, p.Flush()))
		assert.EqualError(t, s.Drain(), want)
		assert.EqualError(t, s.Inspect(func(sequencer.Seq) { t.Error("the broken state is shown") }), want)
		assert.EqualError(t, s.Close(), want)
		assert.Zero(t, m.published)
	}
}
