// Package market makes up the market, bonds and firms that benchmarks trade with.
package market

import (
	"fmt"

	"github.com/tenor/tenor/internal/input/rulebook"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// The bench market is one cleared market with made-up names, for the forms that
// need no crowd. No real market has its bonds, so it can sit beside real ones.
const (
	Name  message.Market      = "BENCH"
	Maker message.Participant = "BENCH-MAKER"
	Taker message.Participant = "BENCH-TAKER"

	// Lot is small, so that one order can take ten million others.
	Lot unit.Nominal = 1000

	// ordersOfHolder is within a firm's limit on live orders.
	ordersOfHolder = 1_000_000
	termsOfBond    = 200
)

// The terms of every benchmark's markets.
const (
	Rulebook message.Rulebook = "brokertec-repo-2020"
	Currency message.Currency = "EUR"
	Million  unit.Nominal     = 1_000_000
	Tick     unit.Rate        = unit.Scale / 1000
	GCRate   unit.Rate        = 2 * unit.Scale
)

// Open lists the market, which trades every day from midnight to
// midnight in a time zone, with one bond, the maker and the taker.
func Open(today unit.Date, zone message.Label) []message.Command {
	markets := []message.Market{Name}
	listing := &message.AddMarket{MarketSpec: message.MarketSpec{
		MarketName: message.MarketName{Market: Name, Rulebook: Rulebook, Clearing: "BENCH-CCP", Currency: Currency, Calendar: rulebook.EveryDay},
		Terms: message.Terms{
			TimeZone: message.Some(zone), Open: message.Some[message.Clock](0), Close: message.Some[message.Clock](24 * 60), MinSize: message.Some(Lot),
		},
	}}
	commands := append([]message.Command{listing}, ListBond(0, today, markets)...)
	return append(commands, &message.AddParticipant{Participant: Maker, Markets: markets}, &message.AddParticipant{Participant: Taker, Markets: markets})
}

// Book is where the maker and the taker meet.
func Book() message.Book {
	return message.Book{Market: Name, ISIN: BondISIN(0), Tenor: "SN"}
}

// Holders are firms that own resting orders in bulk.
type Holders []message.Participant

// AddHolders returns enough firms for some orders, and the commands that add them.
func AddHolders(orders int) (firms Holders, commands []message.Command) {
	for i := 0; i*ordersOfHolder < orders; i++ {
		firms = append(firms, message.Participant(fmt.Sprintf("BENCH-%d", i+1)))
		commands = append(commands, &message.AddParticipant{Participant: firms[i], Markets: []message.Market{Name}})
	}
	return firms, commands
}

// Offer makes the order with an index, which counts from 0.
func (h Holders) Offer(index int, book message.Book, rate unit.Rate) *message.Order {
	return &message.Order{
		Participant: h[index/ordersOfHolder], ID: message.ID(index + 1), Book: book,
		Side: message.Offer, Kind: message.FillAndStore, Quoted: message.AtRate(rate), Quantity: Lot,
	}
}

// Cancel cancels the order with an index.
func (h Holders) Cancel(index int) *message.Cancel {
	return &message.Cancel{Participant: h[index/ordersOfHolder], ID: message.ID(index + 1)}
}

// AddBooks names some books other than Book, and returns the commands that list their bonds.
func AddBooks(count int, today unit.Date) (books []message.Book, commands []message.Command) {
	var isin message.ISIN
	for i := range count {
		if bond := 1 + i/termsOfBond; i%termsOfBond == 0 {
			isin, commands = BondISIN(bond), append(commands, ListBond(bond, today, []message.Market{Name})...)
		}
		books = append(books, message.Book{Market: Name, ISIN: isin, Start: today + 3, End: today + 4 + unit.Date(i%termsOfBond)})
	}
	return books, commands
}

// FortyRates is an ordinary book's spread of rates.
func FortyRates(rank int) unit.Rate { return GCRate + unit.Rate(rank%40)*Tick }

// ZoneFarFromMidnight is needed because even a 24-hour market cancels its orders then.
func ZoneFarFromMidnight(now unit.Time) message.Label {
	if now.UTC().Hour() >= 18 {
		return "Etc/GMT-12"
	}
	return "UTC"
}
