package venue_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/input/scenario/scenariotest"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

const segmentSetUp = `
{"type":"add_market","time":"2027-01-12T09:00:00Z","market":"M","rulebook":"eurex-repo-2026","clearing":"Eurex Clearing","currency":"EUR","calendar":"TARGET","segment":%q}
{"type":"add_security","isin":"DE0001135275","markets":["M"],"currency":"EUR","coupon":"4","frequency":1,"day_count":"ACT/ACT-ICMA","issue_date":"2005-01-04","maturity_date":"2037-01-04"}
{"type":"set_price","isin":"DE0001135275","clean_price":"110.5"}
{"type":"add_basket","basket":"GC","markets":["M"],"isins":["DE0001135275"]}
{"type":"add_participant","participant":"P","markets":["M"]}
`

// The limits are those of Eurex 2.9.9(3) and (4), and 6.1.7(5).
func TestEachEurexSegmentHasTheRulebooksLimits(t *testing.T) {
	special, basket := message.Book{Market: "M", ISIN: bund, Tenor: "SN"}, message.Book{Market: "M", Basket: "GC", Tenor: "SN"}
	loan := basket
	loan.Contract, loan.Against = message.SecuritiesLending, "GC"
	for segment, c := range map[string]struct {
		book                    message.Book
		minimum                 unit.Nominal
		count, volume, messages int
	}{
		"special":    {special, 500_000, 7500, 5000, 65_000},
		"gc":         {basket, 1_000_000, 500, 500, 1500},
		"gc_pooling": {basket, 1_000_000, 500, 500, 1500},
		"etriparty":  {basket, 1_000_000, 500, 500, 1500},
		"hqlax":      {loan, 1_000_000, 500, 500, 1500},
	} {
		t.Run(segment, func(t *testing.T) {
			// closeAfter enters and cancels a quote in turn, and returns the events of the close.
			closeAfter := func(messages int, quantity unit.Nominal) []message.Event {
				h := harnessFor(t, scenariotest.Parse(t, fmt.Sprintf(segmentSetUp, segment)))
				turns := []message.Command{
					&message.Quote{Participant: "P", ID: 1, Book: c.book, Side: message.Bid, Quoted: message.AtRate(0), Quantity: quantity},
					&message.Cancel{Participant: "P", ID: 1},
				}
				for i := range messages {
					require.Empty(t, only[*message.Rejected](h.send(turns[i%2])))
				}
				h.now = h.now.Add(12 * time.Hour)
				return h.send(&message.Tick{})
			}
			assert.Empty(t, only[*message.RatioBreach](closeAfter(c.count-1, c.minimum)))
			assert.Len(t, only[*message.RatioBreach](closeAfter(c.count, c.minimum)), 1)
			assert.Empty(t, only[*message.RatioBreach](closeAfter(1, unit.Nominal(c.volume)*c.minimum-1)))
			assert.Len(t, only[*message.RatioBreach](closeAfter(1, unit.Nominal(c.volume)*c.minimum)), 1)
			assert.Empty(t, only[*message.ExcessiveUsage](closeAfter(c.messages, c.minimum)))
			assert.Len(t, only[*message.ExcessiveUsage](closeAfter(c.messages+1, c.minimum)), 1)
		})
	}
}
