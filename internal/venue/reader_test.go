package venue_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/check/audit"
	"github.com/tenor/tenor/internal/input/scenario/scenariotest"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/internal/venue/query"
	"github.com/tenor/tenor/message"
)

// Under random traffic, what a Reader lists was told in an event, and reading changes no later event.
func TestAReaderRepeatsTheEventsAndChangesNothing(t *testing.T) {
	steps := trade(t, 2, 3000, audit.New(), map[string]int{})
	chief := &message.SetUser{Account: message.Account{User: "chief", Role: message.Operator}, SecretHash: "a hash"}
	steps = append([]scenariotest.Step{{Time: steps[0].Time, Record: scenariotest.Record(t, message.Origin{}, chief)}}, steps...)
	v, unread := venue.New(), venue.New()
	told, listed := map[string]bool{}, map[string]int{}
	wasTold := func(event message.Event) {
		listed[event.Type()]++
		text := string(message.AppendJSON(nil, event))
		require.True(t, told[text], text)
	}
	for i, step := range steps {
		if previewIfOrder(t, v, step.Record) {
			listed["preview"]++
		}
		events := v.Apply(nil, message.Seq(i+1), step.Time, step.Record)
		require.Equal(t, unread.Apply(nil, message.Seq(i+1), step.Time, step.Record), events)
		for record := range venue.Records(events) {
			told[string(message.AppendJSON(nil, decode(t, record)))] = true
		}
		if i%100 == 0 {
			readAll(t, v, wasTold)
		}
	}
	require.Equal(t, unread.Snapshot(), v.Snapshot())
	for _, what := range []string{"confirmation", "rfq_received", "offer_received", "preview"} {
		require.NotZero(t, listed[what], what)
	}
}

func previewIfOrder(t *testing.T, v *venue.Venue, record []byte) bool {
	_, encoded, err := message.SplitOrigin(record)
	require.NoError(t, err)
	command, err := message.DecodeCommand(encoded)
	require.NoError(t, err)
	order, ok := command.(*message.Order)
	if !ok {
		return false
	}
	r, err := v.Read("chief", query.Query{Participant: order.Participant, Market: order.Market})
	if err == nil {
		_, err = r.Preview(order)
	}
	return err == nil
}

func readAll(t *testing.T, v *venue.Venue, wasTold func(message.Event)) {
	r, err := v.Read("chief", query.Query{Limit: 1000})
	require.NoError(t, err)
	for _, each := range r.Trades().Items {
		for _, leg := range each.Legs {
			if each.State == "confirmed" {
				wasTold(&leg)
			}
		}
	}
	for _, each := range r.RFQs().Items {
		if each.Direction == "received" {
			wasTold(&each.RFQReceived)
		}
	}
	for _, each := range r.Offers().Items {
		if each.Direction == "received" {
			wasTold(&each.OfferReceived)
		}
	}
	_, _, _, _, _, _ = r.Markets(), r.Baskets(), r.Orders(), r.Credit(), r.Usage(), r.Reviews()
}
