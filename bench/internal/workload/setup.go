package workload

import (
	"fmt"
	"math/rand/v2"

	"github.com/tenor/tenor/bench/internal/market"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// Four markets, each with 45 bonds and 5 baskets at 5 tenors, make 1,000 books.
const (
	firmCount   = 100
	bondCount   = 45
	basketCount = 5

	workloadCalendar message.Calendar = "TARGET"

	gcLot = 25 * market.Million

	highestRate unit.Rate = 5 * unit.Scale
)

var (
	workloadMarkets = []message.MarketName{
		{Market: "CLEARED-A", Clearing: "CCP-A"},
		{Market: "CLEARED-B", Clearing: "CCP-B"},
		{Market: "BILATERAL-A", Clearing: message.Bilateral},
		{Market: "BILATERAL-B", Clearing: message.Bilateral},
	}
	workloadTenors = []message.Tenor{"ON", "TN", "SN", "1W", "1M"}
)

func firmName(firm int) message.Participant {
	return message.Participant(fmt.Sprintf("BANK%03d", firm+1))
}

func basketName(basket int) message.Basket { return message.Basket(fmt.Sprintf("GC-%d", basket+1)) }

// referenceData lists the markets with their collars, what trades in them, and
// the firms with their limits.
func referenceData(today unit.Date, resting int) (commands []message.Command) {
	var markets []message.Market
	for _, name := range workloadMarkets {
		name.Rulebook, name.Currency, name.Calendar = market.Rulebook, market.Currency, workloadCalendar
		markets = append(markets, name.Market)
		commands = append(commands, &message.AddMarket{MarketSpec: message.MarketSpec{MarketName: name}},
			&message.SetLimits{Market: name.Market, MinRate: message.Some[unit.Rate](0), MaxRate: message.Some(highestRate)})
	}
	pools := make([][]message.ISIN, basketCount)
	for bond := range bondCount {
		commands = append(commands, market.ListBond(bond, today, markets)...)
		pools[bond%basketCount] = append(pools[bond%basketCount], market.BondISIN(bond))
	}
	for basket, isins := range pools {
		commands = append(commands, &message.AddBasket{Basket: basketName(basket), Markets: markets, ISINs: isins, Allocation: message.ByTriparty})
	}
	for firm := range firmCount {
		commands = append(commands, &message.AddParticipant{Participant: firmName(firm), Markets: markets}, &message.SetLimits{
			Participant: firmName(firm), MaxSize: message.Some(2000 * market.Million),
			MaxValue: message.Some(unit.Cash(2500*market.Million) * unit.CashScale), MaxLiveOrders: message.Some(uint32(max(10_000, 2*resting/firmCount))),
		})
	}
	return commands
}

// logIns connects one trader for each firm, in order, so that firm n has link n+1.
func logIns() (commands []message.Command) {
	for firm := range firmCount {
		user := message.User(fmt.Sprintf("trader%03d", firm+1))
		account := message.Account{User: user, Role: message.Trader, Participants: []message.Participant{firmName(firm)}}
		// A real hash has a random salt, and nobody logs in to this venue.
		commands = append(commands, &message.SetUser{Account: account, SecretHash: "none"},
			&message.Connect{LinkName: message.LinkName{User: user, Link: "orders"}})
	}
	return commands
}

// creditLines has every firm set a line for every other. One setting in a
// hundred is a block, and one in ten is used up by a few trades.
func creditLines(random *rand.Rand) (commands []message.Command) {
	for firm := range firmCount {
		for other := range firmCount {
			if other == firm {
				continue
			}
			line := &message.SetCredit{Participant: firmName(firm), Counterparty: firmName(other), Currency: market.Currency}
			switch percent := random.IntN(100); {
			case percent < 1:
				line.Blocked = true
			case percent < 11:
				line.Limit = message.Some((10 + unit.Nominal(random.IntN(91))) * market.Million)
			default:
				line.Limit = message.Some(100_000 * market.Million)
			}
			commands = append(commands, line)
		}
	}
	return commands
}

// quotedBook is a book, and the rate around which firms quote in it.
type quotedBook struct {
	name message.Book
	mid  unit.Rate
}

// quotedBooks prices each bond up to half a percent special to general collateral.
func quotedBooks(random *rand.Rand) (books []quotedBook) {
	for _, m := range workloadMarkets {
		for _, tenor := range workloadTenors {
			for bond := range bondCount {
				name := message.Book{Market: m.Market, ISIN: market.BondISIN(bond), Tenor: tenor}
				books = append(books, quotedBook{name, market.GCRate - unit.Rate(random.IntN(500))*market.Tick})
			}
			for basket := range basketCount {
				books = append(books, quotedBook{message.Book{Market: m.Market, Basket: basketName(basket), Tenor: tenor}, market.GCRate})
			}
		}
	}
	return books
}
