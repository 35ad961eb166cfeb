package tenor_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"time"

	"github.com/tenor/tenor"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

const bund = "DE0001135275"

var morning = unit.DateOf(2027, time.January, 12).Midnight().Add(9 * time.Hour)

// referenceData is a cleared repo market with one bond and two firms.
func referenceData() []message.Command {
	markets := []message.Market{"DE"}
	market := new(message.AddMarket)
	market.Market, market.Rulebook, market.Clearing = "DE", "brokertec-repo-2024", "LCH SA"
	market.Currency, market.Calendar = "EUR", "TARGET"
	return []message.Command{
		market,
		&message.AddSecurity{Security: message.Security{
			ISIN: bund, Markets: markets, Currency: "EUR", Coupon: 4 * unit.Scale, Frequency: 1, DayCount: message.ActActICMA,
			IssueDate: unit.DateOf(2005, time.January, 4), MaturityDate: unit.DateOf(2037, time.January, 4),
		}},
		&message.SetPrice{ISIN: bund, CleanPrice: 110 * unit.Scale},
		&message.AddParticipant{Participant: "ALPHA", Markets: markets},
		&message.AddParticipant{Participant: "BETA", Markets: markets},
	}
}

// order is for a week's repo of the bond at 2%.
func order(firm message.Participant, id message.ID, side message.Side, quantity unit.Nominal) *message.Order {
	return &message.Order{
		Participant: firm, ID: id, Book: message.Book{Market: "DE", ISIN: bund, Tenor: "SPOT1W"},
		Side: side, Kind: message.FillAndStore, Quoted: message.AtRate(2 * unit.Scale), Quantity: quantity,
	}
}

// Two firms trade. The start cash is 20 million at 110 + 4 × 10/365, and the
// interest is 2% of that for 7 days over 360.
func Example() {
	dir, err := os.MkdirTemp("", "venue")
	check(err)
	defer func() { check(os.RemoveAll(dir)) }()
	venue, err := tenor.Open(tenor.Config{Dir: dir})
	check(err)
	defer func() { check(venue.Close()) }()

	_, err = venue.Do(morning, referenceData()...)
	check(err)
	events, err := venue.Do(morning, order("ALPHA", 1, message.Offer, 50_000_000), order("BETA", 1, message.Bid, 20_000_000))
	check(err)
	for _, e := range events {
		switch event := e.Event.(type) {
		case *message.Match:
			fmt.Println(event.Buyer, "buys", event.Quantity, "from", event.Seller)
		case *message.Confirmation:
			fmt.Println("start cash", event.StartCash.Value, "and end cash", event.EndCash.Value)
		}
	}
	// Output:
	// BETA buys 20000000 from ALPHA
	// start cash 22021917.81 and end cash 22030481.89
}

// A venue that is opened again carries on, and can tell its whole history.
func ExampleVenue_Events() {
	dir, err := os.MkdirTemp("", "venue")
	check(err)
	defer func() { check(os.RemoveAll(dir)) }()
	venue, err := tenor.Open(tenor.Config{Dir: dir})
	check(err)
	_, err = venue.Do(morning, append(referenceData(), order("ALPHA", 1, message.Offer, 50_000_000))...)
	check(err)
	check(venue.Close())

	venue, err = tenor.Open(tenor.Config{Dir: dir})
	check(err)
	defer func() { check(venue.Close()) }()
	_, err = venue.Do(morning.Add(time.Minute), &message.Cancel{Participant: "ALPHA", ID: 1})
	check(err)
	for e, err := range venue.Events(context.Background(), 6) {
		check(err)
		fmt.Println(e.Seq, e.Time, e.Event.Type())
	}
	// Output:
	// 6 2027-01-12T09:00:00Z accepted
	// 7 2027-01-12T09:01:00Z cancelled
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
