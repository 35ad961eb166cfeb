package bench

import (
	"fmt"
	"math/rand/v2"

	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// Four markets, each with 45 bonds and 5 baskets at 5 tenors, make 1,000 books.
const (
	firmCount   = 100
	bondCount   = 45
	basketCount = 5

	repoRulebook     message.Rulebook = "brokertec-repo-2020"
	euro             message.Currency = "EUR"
	workloadCalendar message.Calendar = "TARGET"

	million unit.Nominal = 1_000_000
	gcLot                = 25 * million

	rateTick    unit.Rate = unit.Scale / 1000
	gcRate      unit.Rate = 2 * unit.Scale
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

// bondISIN makes up an ISIN, under a prefix that belongs to no country.
func bondISIN(bond int) message.ISIN {
	for check := 0; ; check++ {
		if isin := message.ISIN(fmt.Sprintf("ZZ%09d%d", bond+1, check)); isin.Valid() {
			return isin
		}
	}
}

// listBond adds and prices a bond that has years to run.
func listBond(bond int, today unit.Date, markets []message.Market) []message.Command {
	year, month, _ := today.Civil()
	isin := bondISIN(bond)
	return []message.Command{
		&message.AddSecurity{Security: message.Security{
			ISIN: isin, Markets: markets, Currency: euro,
			Coupon: unit.Rate(1+bond%16) * unit.Scale / 4, Frequency: 1, DayCount: message.ActActICMA,
			IssueDate: unit.DateOf(year-2, month, 1+bond%28), MaturityDate: unit.DateOf(year+2+bond%20, month, 1+bond%28),
		}},
		&message.SetPrice{ISIN: isin, CleanPrice: 90*unit.Scale + unit.Price(bond)*unit.Scale*37/100},
	}
}

// referenceData lists the markets with their collars, what trades in them, and
// the firms with their limits.
func referenceData(today unit.Date, resting int) (commands []message.Command) {
	var markets []message.Market
	for _, name := range workloadMarkets {
		name.Rulebook, name.Currency, name.Calendar = repoRulebook, euro, workloadCalendar
		markets = append(markets, name.Market)
		commands = append(commands, &message.AddMarket{MarketSpec: message.MarketSpec{MarketName: name}},
			&message.SetLimits{Market: name.Market, MinRate: message.Some[unit.Rate](0), MaxRate: message.Some(highestRate)})
	}
	pools := make([][]message.ISIN, basketCount)
	for bond := range bondCount {
		commands = append(commands, listBond(bond, today, markets)...)
		pools[bond%basketCount] = append(pools[bond%basketCount], bondISIN(bond))
	}
	for basket, isins := range pools {
		commands = append(commands, &message.AddBasket{Basket: basketName(basket), Markets: markets, ISINs: isins, Allocation: message.ByTriparty})
	}
	for firm := range firmCount {
		commands = append(commands, &message.AddParticipant{Participant: firmName(firm), Markets: markets}, &message.SetLimits{
			Participant: firmName(firm), MaxSize: message.Some(2000 * million),
			MaxValue: message.Some(unit.Cash(2500*million) * unit.CashScale), MaxLiveOrders: message.Some(uint32(max(10_000, 2*resting/firmCount))),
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
			line := &message.SetCredit{Participant: firmName(firm), Counterparty: firmName(other), Currency: euro}
			switch percent := random.IntN(100); {
			case percent < 1:
				line.Blocked = true
			case percent < 11:
				line.Limit = message.Some((10 + unit.Nominal(random.IntN(91))) * million)
			default:
				line.Limit = message.Some(100_000 * million)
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
	for _, market := range workloadMarkets {
		for _, tenor := range workloadTenors {
			for bond := range bondCount {
				name := message.Book{Market: market.Market, ISIN: bondISIN(bond), Tenor: tenor}
				books = append(books, quotedBook{name, gcRate - unit.Rate(random.IntN(500))*rateTick})
			}
			for basket := range basketCount {
				books = append(books, quotedBook{message.Book{Market: market.Market, Basket: basketName(basket), Tenor: tenor}, gcRate})
			}
		}
	}
	return books
}
