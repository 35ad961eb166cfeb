package venue_test

import (
	"reflect"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/gateway/view"
	"github.com/tenor/tenor/internal/input/scenario/scenariotest"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/message"
)

// mayNameAnother lists the fields in which a firm may see another's name in any market.
var mayNameAnother = []string{
	// The firm gave the name itself.
	"credit_set.Counterparty", "counterparties_set.Counterparties", "rfq_sent.To", "offer_made.Counterparty",
	// A firm knows its broker, its clearer and its clients.
	"offer_received.Broker", "match.Broker", "offer_taken.Participant",
	"participant_added.ClearsThrough", "participant_set.ClearsThrough", "approval_wanted.Client",
}

// mayNameACounterparty lists those in which it may where the market discloses names.
var mayNameACounterparty = []string{"offer_received.Counterparty", "rfq_received.From"}

func TestNoScenarioShowsAFirmAnothersName(t *testing.T) {
	eachScenario(t, func(t *testing.T, steps []scenariotest.Step) {
		v, firms := venue.New(), []message.Participant{"a firm that is in nothing"}
		discloses := map[message.Market]bool{}
		for i, step := range steps {
			for record := range venue.Records(v.Apply(nil, message.Seq(i+1), step.Time, step.Record)) {
				isOpen := false
				switch e := decode(t, record).(type) {
				case *message.ParticipantAdded:
					firms = append(firms, e.Participant)
				case *message.MarketAdded:
					discloses[e.Market] = e.DiscloseNames.Or(e.Clearing == message.Bilateral)
				case *message.MarketChanged:
					discloses[e.Market] = e.DiscloseNames.Or(e.Clearing == message.Bilateral)
				case *message.OfferReceived:
					isOpen = discloses[e.Market]
				case *message.RFQReceived:
					isOpen = discloses[e.Market]
				}
				for at, firm := range firms {
					id := venue.FirmID(at)
					if at == 0 {
						id = venue.FirmID(len(firms))
					}
					checkNamesSeen(t, &record, id, firm, isOpen)
				}
			}
		}
	})
}

func checkNamesSeen(t *testing.T, record *venue.Record, id venue.FirmID, firm message.Participant, isOpen bool) {
	viewer, to := view.Viewer{Firms: []venue.FirmID{id}}, record.Audience
	if !viewer.Sees(record) {
		return
	}
	shown, err := viewer.Append(nil, record)
	require.NoError(t, err)
	event, isParty := decode(t, venue.Record{Event: shown}), id == to.First || id == to.Second
	eachName(reflect.ValueOf(event).Elem(), "", func(field string, name message.Participant) {
		field = event.Type() + "." + field
		isAllowed := to.Flags&venue.Disclosed != 0 || slices.Contains(mayNameAnother, field) || isOpen && slices.Contains(mayNameACounterparty, field)
		if name != "" && name != firm && (!isParty || !isAllowed) {
			t.Fatalf("%s sees %s in %s: narrow the event's audience, hide the name in package view, or list the field in mayNameAnother", firm, name, field)
		}
	})
}

func eachName(value reflect.Value, field string, visit func(field string, name message.Participant)) {
	switch {
	case value.Type() == reflect.TypeFor[message.Participant]():
		visit(field, message.Participant(value.String()))
	case value.Kind() == reflect.Struct:
		for inner, each := range value.Fields() {
			eachName(each, inner.Name, visit)
		}
	case value.Kind() == reflect.Slice:
		for _, each := range value.Seq2() {
			eachName(each, field, visit)
		}
	}
}
