package venue_test

import (
	"bytes"
	"flag"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/check/audit"
	"github.com/tenor/tenor/internal/check/traffic"
	"github.com/tenor/tenor/internal/encoding/founding"
	"github.com/tenor/tenor/internal/input/scenario/scenariotest"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

var seeds = flag.Uint64("seeds", 30, "how many seeds of random traffic to run")

// trade sends a seed's traffic through a venue and an audit. For an odd seed the venue
// starts at the first rules, and is upgraded half way.
func trade(t *testing.T, seed uint64, commands int, a *audit.Audit, sent map[string]int) (steps []scenariotest.Step) {
	v, source, random := venue.New(), traffic.New(seed), rand.New(rand.NewPCG(seed, 1))
	now := unit.DateOf(2027, time.March, 22).Midnight().Add(9 * time.Hour)
	founded := rules.Newest
	if seed%2 == 1 {
		founded = rules.First
	}
	send := func(command message.Command) (events []message.Event) {
		record := scenariotest.RecordUnder(t, max(v.Rules(), founded), message.Origin{}, command)
		if len(steps) == 0 {
			record = append(founding.AppendMark(nil, uint16(founded)), record...)
		}
		steps = append(steps, scenariotest.Step{Time: now, Record: record})
		for record := range venue.Records(v.Apply(nil, message.Seq(len(steps)), now, steps[len(steps)-1].Record)) {
			event := decode(t, record)
			require.NoError(t, a.Follow(record.Stamp, event), "seed %d", seed)
			source.Observe(event)
			events = append(events, event)
		}
		return events
	}
	for _, command := range traffic.SetUp() {
		require.Empty(t, only[*message.Rejected](send(command)), command.Type())
	}
	for i := range commands {
		if now = now.Add(time.Duration(random.IntN(20)) * time.Second); random.IntN(250) == 0 {
			now = (now.Date() + 1).Midnight().Add(time.Duration(6+random.IntN(9)) * time.Hour)
			for now.Date().Weekday()%6 == 0 {
				now = now.Add(24 * time.Hour)
			}
		}
		send(&message.Tick{})
		command := source.Next(now)
		if i == commands/2 {
			command = &message.UpgradeRules{}
		} else if i == commands/3 && seed%3 == 0 {
			command = &message.BeginEpoch{Epoch: message.MaxEpoch, After: "restore"}
		}
		if i%20 == 0 {
			require.NoError(t, v.Check(), "seed %d", seed)
		}
		events := send(command)
		require.NotEmpty(t, events, "seed %d: %s has no answer", seed, message.AppendJSON(nil, command))
		if len(only[*message.Rejected](events)) == 0 {
			sent[command.Type()]++
		}
	}
	now = now.Add(3 * 365 * 24 * time.Hour)
	send(&message.Tick{})
	return steps
}

func TestRandomTrafficPassesTheAuditAndSurvivesSnapshots(t *testing.T) {
	seen, accepted := map[string]int{}, map[string]int{}
	for seed := range *seeds {
		a := audit.New()
		a.Seen = seen
		checkSnapshots(t, trade(t, seed, 3000, a, accepted), 500)
	}
	venuesOwn := []string{"tick", "connect", "disconnect", "unreadable", "connected", "disconnected"}
	for _, command := range message.Commands() {
		assert.True(t, accepted[command.Type()] > 0 || slices.Contains(venuesOwn, command.Type()), "no %s was accepted: have internal/check/traffic send it", command.Type())
	}
	for _, event := range message.Events() {
		assert.True(t, seen[event.Type()] > 0 || slices.Contains(venuesOwn, event.Type()), "no %s was seen: have internal/check/traffic cause it", event.Type())
	}
	for what := range strings.SplitSeq("line used up,unfilled,below_minimum,crossed,self_match,linked,via broker,via reversal,via indication,"+
		"void match_rejected,void not_novated,void error_trade,changed by notice,changed by extension", ",") {
		assert.NotZero(t, seen[what], "the traffic never reaches %s", what)
	}
}

// A venue that never got the refused commands must give the same events for the rest.
func TestARefusedCommandChangesNothingButCounters(t *testing.T) {
	steps := trade(t, 1, 3000, audit.New(), map[string]int{})
	v, spared := venue.New(), venue.New()
	for i, step := range steps {
		events := v.Apply(nil, message.Seq(i+1), step.Time, step.Record)
		if strings.Contains(strings.Join(describe(t, events), ""), `"type":"rejected"`) {
			continue
		}
		got := spared.Apply(nil, message.Seq(i+1), step.Time, step.Record)
		if lines := describe(t, events); !bytes.Equal(events, got) && !strings.Contains(lines[0], `"type":"usage"`) {
			require.Equal(t, lines, describe(t, got), "step %d", i+1)
		}
	}
}
