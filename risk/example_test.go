package risk_test

import (
	"fmt"
	"time"

	"github.com/tenor/tenor/risk"
	"github.com/tenor/tenor/unit"
)

// One firm gives another 100 million across all markets in euros.
func ExampleCredit() {
	const bank, fund risk.Firm = 1, 2
	const germany, france, euro risk.Scope = 1, 2, 3
	var credit risk.Credit
	credit.Set(bank, fund, euro, risk.Setting{Limited: true, Limit: 100_000_000})

	credit.Use(bank, fund, risk.Cover{Market: germany, Currency: euro}, 70_000_000)
	fmt.Println(credit.Left(fund, bank, risk.Cover{Market: france, Currency: euro}))
	// Output: 30000000
}

// An order must pass both its firm's limits and its market's.
func ExampleLimits() {
	firm, market := risk.NoLimits(), risk.NoLimits()
	firm.MaxSize, firm.PriceCollar = 50_000_000, 5*unit.Scale
	market.PriceCollar = 2 * unit.Scale

	limits := firm.And(market)
	collar := limits.CollarAround(99 * unit.Scale)
	fmt.Println("up to", limits.MaxSize, "from", collar.Floor, "to", collar.Ceiling)
	// Output: up to 50000000 from 97 to 101
}

// An order and an amendment are three entries, for 30 + 20 million.
func ExampleUsage() {
	var counters risk.Usage
	today := counters.On(unit.DateOf(2027, time.January, 12))
	today.Enter(30_000_000)
	today.Amend(20_000_000)
	today.Trade(20_000_000)

	byCount, byVolume := today.Ratios(1_000_000)
	fmt.Println(byCount.FloatString(1), byVolume.FloatString(1), risk.MiFIDRatio(byVolume).FloatString(1))
	// Output: 3.0 2.5 1.5
}
