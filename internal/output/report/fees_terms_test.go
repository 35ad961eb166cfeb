package report

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

// 360m for 7 days costs 210 at 0.3 basis points. The close is at 17:00 UTC.
func TestFreeCancellationEndsAtTheClose(t *testing.T) {
	voidAt := func(at string) *script {
		return eurex("").at("2027-01-12T09:00").trade(1, "GCP-EUR", 360, `"tenor":"SPOT1W"`).at(at).add(`{"type":"void_trade","trade":1}`)
	}
	fees := func(s *script) []string { return items(t, s.play(t), "2027-01", "A", "transaction") }
	assert.Empty(t, fees(voidAt("2027-01-12T16:59")))
	assert.Equal(t, []string{"transaction 210.00"}, fees(voidAt("2027-01-12T17:00")))
	assert.Empty(t, fees(new(script).add("#rules 1\n%s", voidAt("2027-01-12T17:00"))), "the first rules counted to midnight")
}

func TestAnyFirmThatCanQuotePaysBasicFees(t *testing.T) {
	s := eurex("").add(`{"type":"add_participant","participant":"F","markets":["ETRIPARTY-EUR"],"class":"financial_firm"}`)
	s.add(`{"type":"add_participant","participant":"G","markets":["GCP-EUR"],"class":"financial_firm"}`)
	events := s.play(t)
	assert.Equal(t, []string{"annual 12000.00", "monthly 800.00"}, items(t, events, "2027-01", "F", basicFees...))
	assert.Empty(t, items(t, events, "2027-01", "G", basicFees...))

	events = new(script).add("#rules 1\n%s", s).at("2027-02-01T09:00").add(`{"type":"upgrade_rules","to":2}`).play(t)
	assert.Empty(t, items(t, events, "2027-01", "F", basicFees...))
	assert.Equal(t, []string{"annual 11000.00", "monthly 800.00"}, items(t, events, "2027-02", "F", basicFees...))
}
