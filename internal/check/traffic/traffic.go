// Package traffic makes seeded random commands of every type that a user can
// send. It follows the venue's events, so most of them name something real, and
// enough do not.
package traffic

import (
	"bytes"
	_ "embed"
	"math/rand/v2"
	"slices"

	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

//go:embed venue.jsonl
var referenceData []byte

// SetUp returns the commands that the traffic needs first. They are not yet expanded.
func SetUp() (commands []message.Command) {
	for line := range bytes.Lines(referenceData) {
		if line[0] == '{' {
			command, _, err := message.ParseCommand(line)
			if err != nil {
				panic(err) // the file is built in, and tested
			}
			commands = append(commands, command)
		}
	}
	return commands
}

// Firms are those of SetUp.
var Firms = []message.Participant{"P", "Q", "R", "BROKER", "AGENT", "FUND", "INSURER"}

// Traffic is one source of commands.
type Traffic struct {
	random *rand.Rand
	today  unit.Date
	names  int // counts the reference data that it has added

	quotes    recent[*message.Accepted]
	rfqs      recent[*message.RFQReceived]
	offers    recent[*message.OfferReceived]
	matches   recent[*message.Match]
	invested  recent[*message.Match]
	confirmed recent[*message.Confirmation]
	proposals recent[*message.Proposed]
	reviews   recent[*message.Review]
	pools     recent[*message.BasketProposed]
	staged    *message.ImportStaged // until its last part is sent
	parties   map[message.TradeNumber]message.Parties
}

// New returns a source that is the same for the same seed and events.
func New(seed uint64) *Traffic {
	return &Traffic{random: rand.New(rand.NewPCG(seed, 0)), parties: map[message.TradeNumber]message.Parties{}}
}

// recent holds the last few events of a type.
type recent[E any] []E

func (r *recent[E]) add(event E) {
	if *r = append(*r, event); len(*r) > 5 {
		*r = slices.Delete(*r, 0, 1)
	}
}

// one returns an empty event while there is none, which makes a command that is refused.
func one[E any](t *Traffic, r recent[*E]) *E {
	if len(r) == 0 {
		return new(E)
	}
	return pick(t, r...)
}

func pick[T any](t *Traffic, choices ...T) T { return choices[t.random.IntN(len(choices))] }

func (t *Traffic) oneIn(n int) bool { return t.random.IntN(n) == 0 }

// Observe tells the source of an event, in the operator's view.
func (t *Traffic) Observe(event message.Event) {
	switch e := event.(type) {
	case *message.Accepted:
		if e.Via != message.ViaOrderBook {
			t.quotes.add(e)
		}
	case *message.RFQReceived:
		t.rfqs.add(e)
	case *message.OfferReceived:
		t.offers.add(e)
	case *message.Match:
		t.matches.add(e)
		if t.parties[e.Trade] = e.Parties; e.Market == "INVEST" {
			t.invested.add(e)
		}
	case *message.Confirmation:
		// Most trades are plain, and would crowd out those that have most to change.
		if e.OpenEnded || e.ExtendDays != 0 || e.RateIndex != 0 || t.oneIn(2) {
			t.confirmed.add(e)
		}
	case *message.Proposed:
		t.proposals.add(e)
	case *message.Review:
		t.reviews.add(e)
	case *message.BasketProposed:
		t.pools.add(e)
	case *message.ImportStaged:
		t.staged = e
	}
}

// Next returns a command that passes its own Check. It is not yet expanded.
func (t *Traffic) Next(now unit.Time) message.Command {
	t.today = now.Date()
	for {
		var command message.Command
		switch roll := t.random.IntN(100); {
		case roll < 36:
			command = t.onBook()
		case roll < 64:
			command = t.negotiation()
		case roll < 92:
			command = t.afterMatch()
		default:
			command = t.operation()
		}
		if command.Check() == nil {
			return command
		}
	}
}
