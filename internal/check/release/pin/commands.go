package main

import (
	_ "embed"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/tenor/tenor/internal/check/traffic"
	"github.com/tenor/tenor/internal/input/rulebook"
	"github.com/tenor/tenor/internal/input/scenario"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

const (
	drawn     = 60_000
	eachDay   = 5_000
	triedADay = 60 // of each type
	usualKept = 12 // of the commands that have one outcome
)

// bulky commands are kept once: more would fill the set with calendars, or close its markets.
var bulky = []string{"add_market", "open_markets", "add_holidays"}

//go:embed rare.jsonl
var rare string

// script is a scenario that keeps its own venue, to see what a command would do.
type script struct {
	rulebooks *rulebook.Library
	venue     *venue.Venue
	source    *traffic.Traffic
	now       unit.Time
	lines     [][]byte
	counts    map[string]int
}

func newScript(seed uint64, version message.RuleVersion) *script {
	return &script{rulebooks: got(rulebook.Load("")), venue: venue.NewAt(version), source: traffic.New(seed), counts: map[string]int{}}
}

// everyCommand returns a scenario of random commands over some days. To keep it
// small and varied, it leaves out those that do what many before them did.
func everyCommand() [][]byte {
	s := newScript(1, rules.Newest)
	s.play(rare)
	s.now = unit.DateOf(2027, time.March, 22).Midnight().Add(9 * time.Hour)
	for _, command := range traffic.SetUp() {
		s.keep(command)
	}
	before := s.venue.Snapshot()
	for i := range drawn {
		if s.now = s.now.Add(time.Second); i != 0 && i%eachDay == 0 {
			s.now = (s.now.Date() + 1).Midnight().Add(9 * time.Hour)
		}
		command := s.source.Next(s.now)
		if s.count(command.Type(), s.now.Date().String()) <= triedADay && s.isRare(command, got(venue.Restore(before))) {
			s.keep(command)
			before = s.venue.Snapshot()
		}
	}
	s.now = s.now.Add(time.Minute)
	s.play(deskSetUp)
	return s.lines
}

func (s *script) play(text string) {
	must(scenario.Read("built in", strings.NewReader(text), func(line scenario.Line) error {
		s.now = line.Time.Or(s.now)
		s.keep(line.Command)
		return nil
	}, func() error { return nil }))
}

func (s *script) apply(v *venue.Venue, command message.Command) (events []message.Event) {
	expanded := got(message.DecodeCommand(command.Append(nil)))
	must(s.rulebooks.Expand(expanded, v.Rules()))
	for record := range venue.Records(v.Apply(nil, message.Seq(len(s.lines)+1), s.now, expanded.Append(message.Origin{}.Append(nil)))) {
		events = append(events, got(message.DecodeEvent(record.Event)))
	}
	return events
}

func (s *script) isRare(command message.Command, trial *venue.Venue) bool {
	outcome, limit := []string{command.Type()}, usualKept
	if slices.Contains(bulky, command.Type()) {
		limit = 1
	}
	for _, event := range s.apply(trial, command) {
		if rejected, ok := event.(*message.Rejected); ok {
			outcome, limit = []string{fmt.Sprint(command.Type(), uint64(rejected.Cause))}, 1
			break
		}
		outcome = append(outcome, event.Type())
	}
	slices.Sort(outcome)
	// Each day needs orders of its own to trade with.
	if slices.Contains(outcome, "accepted") {
		outcome = append(outcome, s.now.Date().String())
	}
	return s.count(slices.Compact(outcome)...) <= limit
}

// count returns how often it has been given these words.
func (s *script) count(words ...string) int {
	key := strings.Join(words, " ")
	s.counts[key]++
	return s.counts[key]
}

func (s *script) keep(command message.Command) {
	for _, event := range s.apply(s.venue, command) {
		s.source.Observe(event)
	}
	s.lines = append(s.lines, fmt.Appendf(nil, "{\"time\":\"%s\",%s\n", s.now, message.AppendJSON(nil, command)[1:]))
}
