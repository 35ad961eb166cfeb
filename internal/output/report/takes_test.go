package report

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

// underEachVersion runs a test on a script's commands under the first rules, and under the newest.
func underEachVersion(t *testing.T, s *script, test func(*testing.T, journal)) {
	t.Run("first", func(t *testing.T) { test(t, new(script).add("#rules 1\n%s", s).run(t)) })
	t.Run("newest", func(t *testing.T) { test(t, s.run(t)) })
}

func TestATakeHasItsAuthorEvenIfItIsRefused(t *testing.T) {
	const take = `{"type":"take","participant":"B","order":%d,"rate":%q,"quantity":1000000,"trader":"ann","algorithm":"sweep"}`
	s := eurex("").add(`{"type":"quote","participant":"A","id":1,"market":"GCP-EUR","basket":"GCP-ECB","tenor":"TN","side":"bid","rate":"2","quantity":9000000}`)
	s.add(take, 1, "2").add(take, 1, "2.5").add(take, 7, "2")
	s.add(`{"type":"offer","participant":"A","id":2,"to":"B","market":"GCP-EUR","basket":"GCP-ECB","tenor":"TN","side":"offer","rate":"2","quantity":5000000}`)
	s.add(`{"type":"accept_offer","participant":"B","order":2,"trader":"bob"}`).add(`{"type":"accept_offer","participant":"B","order":2,"trader":"cy"}`)
	underEachVersion(t, s, func(t *testing.T, events journal) {
		assert.Equal(t, []string{
			"NEWO 1000000000000005 ann sweep GCP-EUR SELL 2 -", "FILL 1000000000000005 ann sweep GCP-EUR SELL 2 -",
			"REMO 1000000000000006 ann sweep GCP-EUR SELL 2.5 changed", "REMO 1000000000000007 ann sweep - - 2 unknown_order",
			"NEWO 1000000000000009 bob - GCP-EUR BUYI 2 -", "FILL 1000000000000009 bob - GCP-EUR BUYI 2 -", "REMO 1000000000000010 cy - - - - unknown_order",
		}, rowsOf(t, Orders(Scope{Participant: "B"}), events, "event order trader algorithm market side limit_price reason"))
	})
}

func TestARefusalTellsNothingOfAnOfferToAnother(t *testing.T) {
	s := eurex("").add(`{"type":"add_participant","participant":"C","markets":["GCP-EUR"]}`)
	s.add(`{"type":"offer","participant":"A","id":1,"to":"B","market":"GCP-EUR","basket":"GCP-ECB","tenor":"TN","side":"offer","rate":"2","quantity":5000000}`)
	events := s.add(`{"type":"accept_offer","participant":"C","order":1}`).run(t)
	assert.Equal(t, []string{"REMO - - -"}, rowsOf(t, Orders(Scope{Participant: "C"}), events, "event market limit_price initial_quantity"))
}

func TestABrokerIsNoParty(t *testing.T) {
	const offer = `{"type":"broker_offer","participant":"K","id":9,"buyer":"A","seller":"B","market":"GCP-EUR","basket":"GCP-ECB","tenor":"TN","rate":"2","quantity":5000000,"trader":"kim"}`
	s := eurex("").add(`{"type":"add_participant","participant":"K","markets":["GCP-EUR"],"class":"broker"}`).add(offer)
	s.add(`{"type":"accept_offer","participant":"B","order":1,"trader":"bob"}`).add(`{"type":"accept_offer","participant":"A","order":1,"trader":"ann"}`)
	underEachVersion(t, s.add(offer).add(`{"type":"cancel","participant":"K","id":9,"trader":"kay"}`), func(t *testing.T, events journal) {
		const cells = "event participant side order id trader non_executing_broker"
		assert.Equal(t, []string{
			"NEWO A BUYI 1 9 kim K", "NEWO B SELL 1 9 kim K", "CHME B SELL 1 9 bob K", "FILL A BUYI 1 9 ann K", "FILL B SELL 1 9 bob K",
			"NEWO A BUYI 2 9 kim K", "NEWO B SELL 2 9 kim K", "CAME A BUYI 2 9 kay K", "CAME B SELL 2 9 kay K",
		}, rowsOf(t, Orders(Scope{}), events, cells))
		assert.Equal(t, []string{"NEWO A BUYI 1 - - K", "FILL A BUYI 1 - ann K"}, rowsOf(t, Orders(Scope{Participant: "A"}), events, cells)[:2])
		assert.Equal(t, []string{"kim", "kim", "-", "-", "-"}, rowsOf(t, Orders(Scope{Participant: "K"}), events, "trader")[:5])
	})
}
