package bench

import (
	"fmt"

	"github.com/tenor/tenor/internal/rulebook"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// The bench market is one cleared market with made-up names, for the forms that
// need no crowd. No real market has its bonds, so it can sit beside real ones.
const (
	benchMarket message.Market      = "BENCH"
	maker       message.Participant = "BENCH-MAKER"
	taker       message.Participant = "BENCH-TAKER"

	// benchLot is small, so that one order can take ten million others.
	benchLot unit.Nominal = 1000

	// ordersOfHolder is within a firm's limit on live orders.
	ordersOfHolder = 1_000_000
	termsOfBond    = 200
)

// openBenchMarket lists the market, which trades every day from midnight to
// midnight in a time zone, with one bond, the maker and the taker.
func openBenchMarket(today unit.Date, zone message.Label) []message.Command {
	markets := []message.Market{benchMarket}
	market := &message.AddMarket{MarketSpec: message.MarketSpec{
		MarketName: message.MarketName{Market: benchMarket, Rulebook: repoRulebook, Clearing: "BENCH-CCP", Currency: euro, Calendar: rulebook.EveryDay},
		Terms: message.Terms{
			TimeZone: message.Some(zone), Open: message.Some[message.Clock](0), Close: message.Some[message.Clock](24 * 60), MinSize: message.Some(benchLot),
		},
	}}
	commands := append([]message.Command{market}, listBond(0, today, markets)...)
	return append(commands, &message.AddParticipant{Participant: maker, Markets: markets}, &message.AddParticipant{Participant: taker, Markets: markets})
}

// benchBook is where the maker and the taker meet.
func benchBook() message.Book {
	return message.Book{Market: benchMarket, ISIN: bondISIN(0), Tenor: "SN"}
}

// holders are firms that own resting orders in bulk.
type holders []message.Participant

// addHolders returns enough firms for some orders, and the commands that add them.
func addHolders(orders int) (firms holders, commands []message.Command) {
	for i := 0; i*ordersOfHolder < orders; i++ {
		firms = append(firms, message.Participant(fmt.Sprintf("BENCH-%d", i+1)))
		commands = append(commands, &message.AddParticipant{Participant: firms[i], Markets: []message.Market{benchMarket}})
	}
	return firms, commands
}

// offer makes the order with an index, which counts from 0.
func (h holders) offer(index int, book message.Book, rate unit.Rate) *message.Order {
	return &message.Order{
		Participant: h[index/ordersOfHolder], ID: message.ID(index + 1), Book: book,
		Side: message.Offer, Kind: message.FillAndStore, Quoted: message.AtRate(rate), Quantity: benchLot,
	}
}

func (h holders) cancel(index int) *message.Cancel {
	return &message.Cancel{Participant: h[index/ordersOfHolder], ID: message.ID(index + 1)}
}

// addBooks names some books other than benchBook, and returns the commands that list their bonds.
func addBooks(count int, today unit.Date) (books []message.Book, commands []message.Command) {
	var isin message.ISIN
	for i := range count {
		if bond := 1 + i/termsOfBond; i%termsOfBond == 0 {
			isin, commands = bondISIN(bond), append(commands, listBond(bond, today, []message.Market{benchMarket})...)
		}
		books = append(books, message.Book{Market: benchMarket, ISIN: isin, Start: today + 3, End: today + 4 + unit.Date(i%termsOfBond)})
	}
	return books, commands
}
