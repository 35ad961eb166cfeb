package venue_test

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/input/scenario/scenariotest"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/message"
)

func eachScenario(t *testing.T, test func(*testing.T, []scenariotest.Step)) {
	for _, path := range scenarioPaths(t) {
		t.Run(strings.TrimSuffix(filepath.Base(path), ".jsonl"), func(t *testing.T) { test(t, scenariotest.Load(t, path)) })
	}
}

func scenarioPaths(t testing.TB) (paths []string) {
	for _, pattern := range []string{"testdata/*.jsonl", "../../examples/*.jsonl"} {
		found, err := filepath.Glob(pattern)
		require.NoError(t, err)
		require.NotEmpty(t, found, pattern)
		paths = append(paths, found...)
	}
	return slices.DeleteFunc(paths, func(path string) bool { return strings.HasPrefix(filepath.Base(path), "live-") })
}

func TestScenarios(t *testing.T) {
	eachScenario(t, func(t *testing.T, steps []scenariotest.Step) { scenariotest.Check(t, steps) })
}

func TestASnapshotAtAnyPointGivesTheSameEvents(t *testing.T) {
	eachScenario(t, func(t *testing.T, steps []scenariotest.Step) { checkSnapshots(t, steps, 1) })
}

// checkSnapshots restores a copy before every stride'th step, and holds all the
// copies to the original's events and final state.
func checkSnapshots(t require.TestingT, steps []scenariotest.Step, stride int) {
	original := venue.New()
	var copies []*venue.Venue
	for i, step := range steps {
		if i%stride == 0 {
			restored, err := venue.Restore(original.Snapshot())
			require.NoError(t, err)
			copies = append(copies, restored)
		}
		// The sequencer reuses a record's memory, so the venue must keep none of it.
		record := slices.Clone(step.Record)
		want := original.Apply(nil, message.Seq(i+1), step.Time, record)
		clear(record)
		for n, restored := range copies {
			if got := restored.Apply(nil, message.Seq(i+1), step.Time, step.Record); !slices.Equal(want, got) {
				require.Equal(t, describe(t, want), describe(t, got), "step %d, restored before step %d: restore.go does not rebuild all that the snapshot leaves out", i+1, n*stride+1)
				require.Fail(t, "the events' audiences differ")
			}
		}
	}
	final := original.Snapshot()
	for _, restored := range copies {
		require.True(t, slices.Equal(final, restored.Snapshot()), "the final states differ")
	}
}

func describe(t require.TestingT, events []byte) (lines []string) {
	for record := range venue.Records(events) {
		lines = append(lines, string(message.AppendEventJSON(nil, record.Stamp, decode(t, record))))
	}
	return lines
}

func decode(t require.TestingT, record venue.Record) message.Event {
	event, err := message.DecodeEvent(record.Event)
	require.NoError(t, err)
	return event
}

// FuzzApply sends any bytes to a venue in the middle of a scenario, and then the
// rest of the scenario, which must never make it panic.
func FuzzApply(f *testing.F) {
	var scenarios [][]scenariotest.Step
	for i, path := range scenarioPaths(f) {
		steps := scenariotest.Load(f, path)
		scenarios = append(scenarios, steps)
		for at, step := range steps {
			if len(step.Record) < 1000 || i == 0 {
				f.Add(uint8(i), uint8(at), step.Record)
			}
		}
	}
	f.Fuzz(func(t *testing.T, which, at uint8, record []byte) {
		steps := scenarios[int(which)%len(scenarios)]
		place := int(at) % len(steps)
		v := venue.New()
		for i, step := range slices.Insert(slices.Clone(steps), place, scenariotest.Step{Time: steps[place].Time, Record: record}) {
			for record := range venue.Records(v.Apply(nil, message.Seq(i+1), step.Time, step.Record)) {
				decode(t, record)
			}
		}
		_, err := venue.Restore(v.Snapshot())
		require.NoError(t, err)
	})
}

func scenarioCommands(t *testing.T) (commands []message.Command) {
	for _, path := range scenarioPaths(t) {
		for _, step := range scenariotest.Load(t, path) {
			_, encoded, err := message.SplitOrigin(step.Record)
			require.NoError(t, err)
			command, err := message.DecodeCommand(encoded)
			require.NoError(t, err)
			commands = append(commands, command)
		}
	}
	return commands
}
