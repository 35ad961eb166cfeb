package report

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

func TestAnOrdersLife(t *testing.T) {
	s := brokerTec("brokertec-repo-2024", "LCH SA").at("2027-03-01T09:00")
	s.order("A", 7, "bid", "store", 30, week("2")+`,"show":10000000,"trader":"t1","algorithm":"mm"`)
	s.at("2027-03-01T09:01").order("B", 1, "offer", "fak", 4, week("2"))
	s.at("2027-03-01T09:02").add(`{"type":"amend","participant":"A","id":7,"quantity":25000000,"trader":"t2"}`)
	s.at("2027-03-01T09:03").add(`{"type":"amend","participant":"A","id":7,"rate":"2.1","trader":"t2"}`)
	s.order("B", 1, "offer", "fak", 25, week("2.1")).order("A", 8, "bid", "fas", 5, week("2")).order("A", 9, "bid", "fas", 5, week("2"))
	events := s.add(`{"type":"cancel","participant":"A","id":8}`).at("2027-03-01T23:00").play(t)

	const cells = "event id limit_price initial_quantity remaining_quantity displayed_quantity traded_quantity passive_or_aggressive"
	assert.Equal(t, []string{
		"NEWO 7 2 30000000 30000000 10000000 - -", "PARF 7 2 30000000 26000000 6000000 4000000 PASV",
		"REME 7 2 25000000 21000000 6000000 - -", "REME 7 2.1 25000000 21000000 10000000 - -", "FILL 7 2.1 25000000 0 0 21000000 PASV",
		"NEWO 8 2 5000000 5000000 5000000 - -", "NEWO 9 2 5000000 5000000 5000000 - -", "CAME 8 2 5000000 0 0 - -", "EXPI 9 2 5000000 0 0 - -",
	}, rowsOf(t, Orders(Scope{Participant: "A"}), events, cells))
	assert.Equal(t, []string{
		"t1 mm 2027-03-01T09:00:00.000000000Z BUYI DAVY true", "t1 mm 2027-03-01T09:00:00.000000000Z BUYI DAVY true",
		"t2 - 2027-03-01T09:00:00.000000000Z BUYI DAVY true", "t2 - 2027-03-01T09:03:00.000000000Z BUYI DAVY true",
	}, rowsOf(t, Orders(Scope{Participant: "A"}), events, "trader algorithm priority_time side validity passive_only")[:4])
	assert.Equal(t, []string{"NEWO IOCV - - - -", "FILL IOCV AGRE 1 - -", "NEWO IOCV - - - -", "PARF IOCV AGRE 2 - -", "EXPI IOCV - - 4000000 unfilled"},
		rowsOf(t, Orders(Scope{Participant: "B"}), events, "event validity passive_or_aggressive trade cancelled_quantity reason"))
	assert.Empty(t, rowsOf(t, Orders(onDay(t, "2027-03-02", "")), events, "event"))
}

func TestQuotesOffersAndTheirTakers(t *testing.T) {
	s := eurex("")
	for i, tenor := range []string{"TN", "SPOT1W"} {
		s.add(`{"type":"quote","participant":"A","id":%d,"market":"GCP-EUR","basket":"GCP-ECB","tenor":%q,"side":"bid","rate":"2","quantity":100000000,"link_group":1}`, i+1, tenor)
	}
	s.add(`{"type":"take","participant":"B","order":1,"rate":"2","quantity":40000000}`).add(`{"type":"delete_quote","order":2}`)
	const offer = `{"type":"offer","participant":"A","id":3,"to":"B","pre_arranged":true,"market":"GCP-EUR","basket":"GCP-ECB","tenor":"TN","side":"offer","rate":"2","quantity":5000000,"expires_in":60}`
	events := s.add(offer).add(`{"type":"accept_offer","participant":"B","order":3}`).add(offer).at("2027-01-04T09:05").play(t)
	assert.Equal(t, []string{
		"NEWO A 1 quote 100000000 - -", "NEWO A 2 quote 100000000 - -",
		"NEWO B 1000000000000006 quote 40000000 - -", "PARF A 1 quote 60000000 PASV -", "FILL B 1000000000000006 quote 0 AGRE -", // the sixth command
		"REMA A 2 quote 60000000 - linked", "CAMO A 2 quote 0 - operator",
		"NEWO A 3 pre_arranged 5000000 - -",
		"NEWO B 1000000000000009 pre_arranged 5000000 - -", "FILL A 3 pre_arranged 0 PASV -", "FILL B 1000000000000009 pre_arranged 0 AGRE -",
		"NEWO A 4 pre_arranged 5000000 - -", "EXPI A 4 pre_arranged 0 - expired",
	}, rowsOf(t, Orders(Scope{}), events, "event participant order order_type remaining_quantity passive_or_aggressive reason"))
}

// The venue's depth is worked out from its own book, which the report never sees.
func TestDisplayedQuantitiesAddUpToTheDepth(t *testing.T) {
	for _, hidden := range []string{"order", "level"} {
		random := rand.New(rand.NewPCG(1, 2))
		s := brokerTec("brokertec-repo-2024", "LCH SA").add(`{"type":"change_market","market":"M","hidden_priority":%q}`, hidden).at("2027-03-01T09:00")
		for range 500 {
			firm, id, rate := string(rune('A'+random.IntN(4))), 1+random.IntN(8), []string{"2", "2.01", "2.02"}[random.IntN(3)]
			if random.IntN(3) == 0 {
				s.add(`{"type":"amend","participant":%q,"id":%d,"rate":%q,"quantity":%d000000}`, firm, id, rate, 1+random.IntN(30))
			} else {
				s.order(firm, id, []string{"bid", "offer"}[random.IntN(2)], "fas", 5+random.IntN(25), week(rate)+[]string{"", `,"show":3000000`}[random.IntN(2)])
			}
			s.add(`{"type":"depth","market":"M","isin":"DE0001135275","tenor":"SPOT1W"}`)
		}
		r, depths := Orders(Scope{}), 0
		for i, applied := range s.run(t) {
			events := journal{applied}
			events.tell(t, r)
			for _, depth := range eventsOf[*message.Depth](t, events) {
				want, got := map[unit.Level]unit.Nominal{}, map[unit.Level]unit.Nominal{}
				for _, level := range append(depth.Bids, depth.Offers...) {
					shown, err := unit.ParseNominal(text(level.Shown))
					require.NoError(t, err)
					want[level.Level] += shown
				}
				for _, legs := range r.view.(*records).live {
					got[legs[0].Level()] += legs[0].shown
				}
				require.Equal(t, want, got, "hidden by %s, command %d", hidden, i+1)
				depths++
			}
		}
		require.Equal(t, 500, depths)
		assert.Contains(t, rowsOf(t, r, nil, "event reason"), "REMO duplicate_id")
	}
}

func TestEveryOrderIsAccountedFor(t *testing.T) {
	for path, events := range venueScenarios(t) {
		r := Orders(Scope{})
		for _, remaining := range rowsOf(t, r, events, "event remaining_quantity") {
			require.NotRegexp(t, ` -\d|^FILL [^0]`, remaining, path)
		}
		require.Empty(t, r.view.(*records).agreed, path)
	}
}

func TestNobodyCanPutARefusalOnAnotherFirmsRecord(t *testing.T) {
	r := Orders(Scope{Participant: "A"})
	bonds().play(t).tell(t, r)
	for id, code := range []message.Cause{cause.WrongFirm, cause.WrongRole, cause.Halted} {
		refusal := &message.Rejected{Reason: code.Reason(), Participant: "A", ID: message.ID(id + 1), Refusal: message.Refusal{Cause: code}}
		event, err := message.DecodeEvent(refusal.Append(nil))
		require.NoError(t, err)
		require.NoError(t, r.observe(message.Stamp{}, event))
	}
	assert.Equal(t, []string{"REMO 3 closed"}, rowsOf(t, r, nil, "event id reason"))
}
