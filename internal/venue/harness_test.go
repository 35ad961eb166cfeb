package venue_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/input/scenario/scenariotest"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// setUp is a cleared repo market C, a bilateral one B and a bilateral bond
// market S, on Tuesday 12 January 2027.
const setUp = `
{"type":"add_market","time":"2027-01-12T09:00:00Z","market":"C","rulebook":"brokertec-repo-2024","clearing":"LCH SA","currency":"EUR","calendar":"TARGET","gc_min_size":2000000,"gc_lot":1000000}
{"type":"add_market","market":"B","rulebook":"brokertec-repo-2024","clearing":"bilateral","currency":"EUR","calendar":"TARGET","hidden_priority":"level","gc_min_size":2000000,"gc_lot":1000000}
{"type":"add_market","market":"S","rulebook":"brokertec-bonds-2019","clearing":"bilateral","currency":"EUR","calendar":"EUREX"}
{"type":"add_security","isin":"DE0001135275","markets":["C","B","S"],"currency":"EUR","coupon":"4","frequency":1,"day_count":"ACT/ACT-ICMA","issue_date":"2005-01-04","maturity_date":"2037-01-04"}
{"type":"set_price","isin":"DE0001135275","clean_price":"110.5"}
{"type":"add_basket","basket":"GC","markets":["C","B"],"isins":["DE0001135275"]}
{"type":"add_participant","participant":"P","markets":["C","B","S"]}
{"type":"add_participant","participant":"Q","markets":["C","B","S"],"self_match":"cancel_resting"}
{"type":"add_participant","participant":"R","markets":["C","B","S"],"self_match":"allow"}
`

const bund message.ISIN = "DE0001135275"

// harness drives a venue, and keeps the steps so that they can be replayed.
type harness struct {
	t     require.TestingT
	venue *venue.Venue
	now   unit.Time
	steps []scenariotest.Step
}

func newHarness(t testing.TB) *harness { return harnessFor(t, scenariotest.Parse(t, setUp)) }

func harnessFor(t require.TestingT, steps []scenariotest.Step) *harness {
	h := &harness{t: t, venue: venue.New()}
	for _, step := range steps {
		h.now = step.Time
		require.Empty(t, only[*message.Rejected](h.apply(step.Record)))
	}
	return h
}

func (h *harness) apply(record []byte) (events []message.Event) {
	h.steps = append(h.steps, scenariotest.Step{Time: h.now, Record: record})
	for record := range venue.Records(h.venue.Apply(nil, message.Seq(len(h.steps)), h.now, record)) {
		events = append(events, decode(h.t, record))
	}
	return events
}

func (h *harness) send(command message.Command) []message.Event {
	return h.apply(scenariotest.Record(h.t, message.Origin{}, command))
}

// logIn adds a user and connects it, and returns a way to send as it.
func (h *harness) logIn(name message.User, role message.Role, firms ...message.Participant) func(message.Command) []message.Event {
	link := message.LinkName{User: name, Link: "main"}
	h.send(&message.SetUser{Account: message.Account{User: name, Role: role, Participants: firms}, SecretHash: "hash"})
	h.send(&message.Connect{LinkName: link, CancelOnDisconnect: true})
	return func(command message.Command) []message.Event {
		state, _ := h.venue.Link(link)
		return h.apply(command.Append(message.Origin{Link: state.ID, Number: state.Last + 1}.Append(nil)))
	}
}

func repoOrder(firm message.Participant, id message.ID, market message.Market, side message.Side, kind message.Kind) *message.Order {
	return &message.Order{
		Participant: firm, ID: id, Book: message.Book{Market: market, ISIN: bund, Tenor: "SN"},
		Side: side, Kind: kind, Quoted: message.AtRate(2 * unit.Scale), Quantity: 5_000_000,
	}
}

func only[E message.Event](events []message.Event) (chosen []E) {
	for _, event := range events {
		if e, ok := event.(E); ok {
			chosen = append(chosen, e)
		}
	}
	return chosen
}

// outcome sums up events as their types, with the reasons of refusals.
func outcome(events []message.Event) (types []string) {
	for _, event := range events {
		if rejected, ok := event.(*message.Rejected); ok {
			types = append(types, fmt.Sprint("rejected ", rejected.Reason))
		} else {
			types = append(types, event.Type())
		}
	}
	return types
}
