// Package scenariotest runs scenarios whose comments say what must happen.
//
// A line "#> {event}" gives some fields of an event that the command above it
// must cause. Decimals are compared by value, and null means absent. Events of
// the strict types, and of any type that the scenario expects at all, must be
// exactly those expected. "#? {event}" asks for such an event among the
// command's, and makes no claim about others.
//
// The venue starts at the newest rules, or at those of a first line such as "#rules 1".
package scenariotest

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/encoding/founding"
	"github.com/tenor/tenor/internal/input/rulebook"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

var strict = []string{"rejected", "cancelled", "match", "void"}

type object = map[string]any

// Step is one command of a scenario, ready for venue.Apply.
type Step struct {
	Line     int
	Time     unit.Time
	Record   []byte
	exactly  []object
	includes []object
}

var rulebooks = sync.OnceValues(func() (*rulebook.Library, error) { return rulebook.Load("") })

// Load reads a scenario file.
func Load(t testing.TB, path string) []Step {
	text, err := os.ReadFile(path)
	require.NoError(t, err)
	return Parse(t, string(text))
}

// Parse reads a scenario. Its first record names the rules, as a new journal's does.
func Parse(t testing.TB, text string) (steps []Step) {
	var now unit.Time
	version := rules.Newest
	if strings.HasPrefix(text, "#rules") {
		_, err := fmt.Sscanf(text, "#rules %d", &version)
		require.NoError(t, err)
	}
	for i, line := range strings.Split(text, "\n") {
		line = strings.TrimSpace(line)
		switch {
		case strings.HasPrefix(line, "#>"):
			steps[len(steps)-1].exactly = append(steps[len(steps)-1].exactly, parseObject(t, []byte(line[2:])))
		case strings.HasPrefix(line, "#?"):
			steps[len(steps)-1].includes = append(steps[len(steps)-1].includes, parseObject(t, []byte(line[2:])))
		case line != "" && line[0] != '#':
			command, at, err := message.ParseCommand([]byte(line))
			require.NoError(t, err, "line %d", i+1)
			require.GreaterOrEqual(t, at.Or(now), now, "line %d: time runs backwards", i+1)
			now = at.Or(now)
			record := RecordUnder(t, version, message.Origin{}, command)
			if len(steps) == 0 {
				record = append(founding.AppendMark(nil, uint16(version)), record...)
			}
			if upgrade, ok := command.(*message.UpgradeRules); ok {
				version = max(version, upgrade.To)
			}
			steps = append(steps, Step{Line: i + 1, Time: now, Record: record})
		}
	}
	return steps
}

// Record returns a command as it would be journaled under the newest rules.
func Record(t require.TestingT, origin message.Origin, command message.Command) []byte {
	return RecordUnder(t, rules.Newest, origin, command)
}

// RecordUnder returns a command as it would be journaled under a rule version.
func RecordUnder(t require.TestingT, version message.RuleVersion, origin message.Origin, command message.Command) []byte {
	library, err := rulebooks()
	require.NoError(t, err)
	require.NoError(t, library.Expand(command, version))
	return command.Append(origin.Append(nil))
}

// Check runs steps through a new venue and compares the events with those expected.
func Check(t testing.TB, steps []Step) {
	compared, claims := slices.Clone(strict), 0
	for _, step := range steps {
		for _, want := range step.exactly {
			if kind := want["type"].(string); !slices.Contains(compared, kind) {
				compared = append(compared, kind)
			}
		}
		claims += len(step.exactly) + len(step.includes)
	}
	require.NotZero(t, claims, "the scenario expects nothing")
	v := venue.New()
	for i, step := range steps {
		got, text := objects(t, v.Apply(nil, message.Seq(i+1), step.Time, step.Record))
		require.NoError(t, v.Check(), "line %d", step.Line)
		for _, kind := range compared {
			if want := ofType(step.exactly, kind); !slices.EqualFunc(want, ofType(got, kind), has) {
				t.Fatalf("line %d: want these %s events: %v\ngot:\n%s", step.Line, kind, want, text)
			}
		}
		for _, want := range step.includes {
			if !slices.ContainsFunc(got, func(event object) bool { return has(want, event) }) {
				t.Fatalf("line %d: want an event like %v\ngot:\n%s", step.Line, want, text)
			}
		}
	}
}

func objects(t testing.TB, events []byte) (all []object, text []byte) {
	for record := range venue.Records(events) {
		event, err := message.DecodeEvent(record.Event)
		require.NoError(t, err)
		line := message.AppendEventJSON(nil, record.Stamp, event)
		all, text = append(all, parseObject(t, line)), fmt.Appendf(text, "%s\n", line)
	}
	return all, text
}

func parseObject(t testing.TB, text []byte) (o object) {
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber()
	require.NoError(t, decoder.Decode(&o), "%s", text)
	return o
}

func ofType(events []object, kind string) []object {
	return slices.DeleteFunc(slices.Clone(events), func(event object) bool { return event["type"] != kind })
}

func has(want, got object) bool {
	for field, value := range want {
		if !same(value, got[field]) {
			return false
		}
	}
	return true
}

func same(want, got any) bool {
	switch want := want.(type) {
	case []any:
		list, ok := got.([]any)
		return ok && slices.EqualFunc(want, list, same)
	case object:
		o, ok := got.(object)
		return ok && has(want, o)
	}
	a, errA := decimal.NewFromString(fmt.Sprint(want))
	b, errB := decimal.NewFromString(fmt.Sprint(got))
	return want == got || errA == nil && errB == nil && a.Equal(b)
}
