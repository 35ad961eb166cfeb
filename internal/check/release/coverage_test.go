package release

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/sequencer"
)

// coverage holds the commands that the pins carry out, and the events that they give.
type coverage struct{ commands, events map[string]bool }

// add counts a journaled record, and the types of the events that it caused.
func (c coverage) add(t *testing.T, record []byte, events []string) {
	_, encoded, err := message.SplitOrigin(record)
	require.NoError(t, err)
	command, err := message.DecodeCommand(encoded)
	require.NoError(t, err)
	refused := false
	for _, kind := range events {
		c.events[kind] = true
		refused = refused || kind == "rejected"
	}
	if _, alwaysRefused := command.(*message.Unreadable); alwaysRefused || !refused {
		c.commands[command.Type()] = true
	}
}

func (c coverage) addSet(t *testing.T, s set) {
	events := map[sequencer.Seq][]string{}
	for line := range strings.Lines(s.read(t, Events)) {
		seq := sequencer.Seq(gjson.Get(line, "seq").Uint())
		events[seq] = append(events[seq], gjson.Get(line, "type").String())
	}
	j, err := journal.Open(s.path(Journal), journal.Options{})
	require.NoError(t, err)
	defer func() { assert.NoError(t, j.Close()) }()
	for stored, err := range j.Batches(1) {
		require.NoError(t, err)
		for record := range (sequencer.Batch{First: sequencer.Seq(stored.First), Count: stored.Count, Data: stored.Data}).Records() {
			c.add(t, record.Command, events[record.Seq])
		}
	}
}

// addCase replays a case, which pins its events only by their digest.
func (c coverage) addCase(t *testing.T, pinned Case) {
	v := venue.New()
	for i, command := range pinned.Commands {
		var events []string
		for record := range venue.Records(v.Apply(nil, message.Seq(i+1), command.Time, command.Record)) {
			event, err := message.DecodeEvent(record.Event)
			require.NoError(t, err)
			events = append(events, event.Type())
		}
		c.add(t, command.Record, events)
	}
}

func TestThePinsCarryOutEveryReleasedCommandAndGiveEveryReleasedEvent(t *testing.T) {
	c := coverage{map[string]bool{}, map[string]bool{}}
	eachSet(t, c.addSet)
	eachCase(t, c.addCase)
	last := releasedRules(t)
	for kind, covered := range map[string]map[string]bool{"command": c.commands, "event": c.events} {
		for name, version := range messageVersions(t, kind) {
			assert.True(t, covered[name] || version > last, "no pin has the %s %s: use it in a scenario before make pin", kind, name)
		}
	}
}
