package venue_test

import (
	"math/rand/v2"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/check/audit"
	"github.com/tenor/tenor/internal/input/scenario/scenariotest"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/message"
)

// Each record is expected some way ahead, so what Expect found is often out of date.
func TestExpectingChangesNoEvent(t *testing.T) {
	for seed := range uint64(6) {
		random, steps := rand.New(rand.NewPCG(seed, 3)), trade(t, seed, 1500, audit.New(), map[string]int{})
		if seed%2 == 0 {
			steps = scenariotest.Parse(t, setUp+unpriced)
			for i := range 6000 {
				command, _, err := message.ParseCommand([]byte(edgyLine(random)))
				require.NoError(t, err)
				record := command.Append(message.Origin{}.Append(nil))
				if i%100 == 0 {
					record = record[:random.IntN(len(record))]
				}
				steps = append(steps, scenariotest.Step{Time: steps[0].Time.Add(time.Duration(i) * time.Minute / 2), Record: record})
			}
		}
		plain, expecting := venue.New(), venue.New()
		for i, step := range steps {
			if ahead := i + random.IntN(20); ahead < len(steps) {
				told := steps[ahead].Record
				if random.IntN(10) == 0 {
					told = steps[random.IntN(len(steps))].Record // and so never applied under this number
				}
				expecting.Expect(message.Seq(ahead+1), told)
			}
			want, got := plain.Apply(nil, message.Seq(i+1), step.Time, step.Record), expecting.Apply(nil, message.Seq(i+1), step.Time, step.Record)
			require.True(t, string(want) == string(got), "seed %d, step %d", seed, i+1)
		}
		require.Equal(t, plain.Snapshot(), expecting.Snapshot())
	}
}
