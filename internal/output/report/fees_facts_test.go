package report

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

var basicFees = []string{"registration", "annual", "monthly", "reports"}

// invest has I lend 360m to A for a week, which costs A 1,050 at 1.5 basis points.
func (s *script) invest(start, end string) *script {
	s.add(`{"type":"add_participant","participant":"I","markets":["SELECT-INVEST-EUR"],"select":"invest"}`).add(`{"type":"admit","market":"SELECT-INVEST-EUR","participants":["A"]}`)
	s.add(`{"type":"offer","participant":"I","id":1,"to":"A","pre_arranged":true,"market":"SELECT-INVEST-EUR","basket":"GCP-ECB","start":%q,"end":%q,"side":"bid","rate":"2","quantity":360000000}`, start, end)
	return s.add(`{"type":"accept_offer","participant":"A","order":1}`)
}

const funded = `{"type":"set_funds","participant":"I","market":"SELECT-INVEST-EUR","cash":"360000000"}`

func TestATradeIsBilledOnceItIsConcluded(t *testing.T) {
	const fee = "transaction 1050.00"
	soon := func() *script { return eurex("").invest("2027-01-06", "2027-01-13") }
	late := func() *script { return eurex("").invest("2027-02-02", "2027-02-09") }
	for name, c := range map[string]struct {
		s                 *script
		january, february []string
	}{
		"novated":               {s: soon().at("2027-01-06T09:00").add(funded), january: []string{fee}},
		"never funded":          {s: soon()},
		"void while it waits":   {s: soon().at("2027-01-05T09:00").add(`{"type":"void_trade","trade":1,"settled":false}`)},
		"rejected":              {s: soon().at("2027-01-06T09:00").add(funded).at("2027-01-07T09:00").add(`{"type":"answer_clearing","trade":1,"accept":false}`)},
		"novated next month":    {s: late().at("2027-02-02T09:00").add(funded), february: []string{fee}},
		"not funded next month": {s: late()},
		"rejected next month":   {s: eurex("").at("2027-01-29T09:00").trade(1, "GCP-EUR", 360, `"tenor":"SPOT1W"`).at("2027-02-01T09:00").add(`{"type":"answer_clearing","trade":1,"accept":false}`)},
	} {
		events := c.s.at("2027-03-01T09:00").play(t)
		assert.ElementsMatch(t, c.january, items(t, events, "2027-01", "A", "transaction"), name)
		assert.ElementsMatch(t, c.february, items(t, events, "2027-02", "A", "transaction"), name)
	}
}

// 360m for 7 days costs 210 at 0.3 basis points, and 840 at 1.2.
func TestAWaiverReachesPoolingOnlyUnderTheFirstRules(t *testing.T) {
	take := func(s *script, order int) *script {
		s.add(`{"type":"quote","participant":"B","id":1,"market":"GCP-EUR","basket":"GCP-ECB","side":"bid","rate":"2","quantity":360000000,"tenor":"SPOT1W"}`)
		return s.add(`{"type":"take","participant":"A","order":%d,"rate":"2","quantity":360000000}`, order)
	}
	s := take(new(script).add("#rules 1\n%s", eurex(noQuote)), 1).at("2027-02-01T09:00").add(`{"type":"upgrade_rules","to":2}`)
	events := take(s, 2).play(t)
	assert.Empty(t, items(t, events, "2027-01", "A", "total"))
	assert.Equal(t, []string{"transaction 840.00"}, items(t, events, "2027-01", "B", "transaction"))
	assert.Equal(t, []string{"registration 10000.00", "annual 11000.00", "transaction 210.00"}, items(t, events, "2027-02", "A", "registration", "annual", "transaction"))
	assert.Equal(t, []string{"transaction 210.00"}, items(t, events, "2027-02", "B", "transaction"))
}

func TestFeesBeginWithTheQuoteFunction(t *testing.T) {
	s := special(noQuote).at("2027-02-01T09:00").set("")
	events := s.play(t)
	assert.Empty(t, items(t, events, "2027-03", "A", "total"))
	assert.Equal(t, []string{"registration 5000.00", "annual 9000.00", "monthly 800.00"}, items(t, events, "2027-04", "A", basicFees...))
	assert.Equal(t, []string{"monthly 800.00"}, items(t, events, "2027-05", "A", basicFees...))

	events = new(script).add("#rules 1\n%s", s).play(t)
	assert.Equal(t, []string{"registration 5000.00", "annual 11000.00", "monthly 800.00"}, items(t, events, "2027-02", "A", basicFees...), "the first rules gave it at once")
}

func TestAFirmThatHasLeftOwesNoNewFees(t *testing.T) {
	const back = `{"type":"admit","market":"M","participants":["A"]}`
	for name, c := range map[string]struct {
		leave, back string
		again       []string
	}{
		"the venue":   {`{"type":"end_membership","participant":"A"}`, back, []string{"registration 5000.00"}},
		"its segment": {`{"type":"end_membership","participant":"A","segment":"special"}`, back, []string{"registration 5000.00"}},
		"with no end": {`{"type":"suspend","participant":"A"}`, `{"type":"reinstate","participant":"A"}`, nil},
	} {
		events := special(`,"reports":true`).at("2027-02-01T09:00").add("%s", c.leave).at("2028-07-03T09:00").add("%s", c.back).play(t)
		assert.Equal(t, []string{"registration 5000.00", "annual 12000.00", "monthly 800.00", "reports 150.00"}, items(t, events, "2027-01", "A", basicFees...), name)
		assert.Equal(t, []string{"monthly 800.00", "reports 150.00"}, items(t, events, "2027-02", "A", basicFees...), name)
		assert.Empty(t, items(t, events, "2027-03", "A", "total"), name)
		assert.Empty(t, items(t, events, "2028-01", "A", "total"), name)
		assert.Equal(t, append(c.again, "annual 6000.00", "monthly 800.00", "reports 150.00"), items(t, events, "2028-07", "A", basicFees...), name)
	}
}

func TestAFirmThatIsOnlyStoppedStillPays(t *testing.T) {
	for _, stop := range []string{
		`{"type":"suspend","participant":"A","until":"2027-06-01T00:00:00Z"}`, `{"type":"suspend","participant":"A","segment":"gc"}`, `{"type":"end_membership","participant":"A","market":"GCP-USD"}`,
	} {
		events := eurex("").add("%s", stop).add(`{"type":"kill_switch","participant":"A"}`).at("2027-04-01T09:00").play(t)
		assert.Equal(t, []string{"monthly 800.00"}, items(t, events, "2027-03", "A", basicFees...), stop)
	}
}
