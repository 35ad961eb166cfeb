package release

import (
	"bytes"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/message"
)

func eachCase(t *testing.T, test func(*testing.T, Case)) {
	eachPin(t, ".cases", func(t *testing.T, data []byte) {
		cases, err := UnpackCases(data)
		require.NoError(t, err)
		require.NotEmpty(t, cases)
		for _, c := range cases {
			t.Run(c.Name, func(t *testing.T) { test(t, c) })
		}
	})
}

// replayFrom holds a venue that has had some of a case's commands to each later stop.
func (c Case) replayFrom(t *testing.T, v *venue.Venue, applied int) {
	for _, stop := range c.Stops {
		if stop.After < applied {
			continue
		}
		for ; applied < stop.After; applied++ {
			v.Apply(nil, message.Seq(applied+1), c.Commands[applied].Time, c.Commands[applied].Record)
		}
		require.NoError(t, v.Err())
		require.Equal(t, stop.Digest, v.Digest(), "an event of the first %d commands has changed: a correction needs a rule version", applied)
		stored, err := venue.Restore(stop.Snapshot)
		require.NoError(t, err)
		require.True(t, bytes.Equal(stored.Snapshot(), v.Snapshot()), "the state after %d commands is not the one that the release stored", applied)
	}
}

func TestPinnedCasesReplayToTheSameEventsAndState(t *testing.T) {
	eachCase(t, func(t *testing.T, c Case) { c.replayFrom(t, venue.New(), 0) })
}

func TestPinnedCasesCarryOnFromTheReleasesSnapshots(t *testing.T) {
	eachCase(t, func(t *testing.T, c Case) {
		v, err := venue.Restore(c.Stops[0].Snapshot)
		require.NoError(t, err)
		c.replayFrom(t, v, c.Stops[0].After)
	})
}
