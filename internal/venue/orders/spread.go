package orders

import (
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/members"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/internal/venue/trades"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

func (p *Part) checkSpreadAmount(f *members.Firm, b *reference.Book, spread unit.Level, open, filled unit.Nominal) refuse.Refusal {
	legs, r := p.spreadLegs(&b.Key, spread, open+filled)
	if !r.Refused() {
		r = p.checkLegs(f, &legs)
	}
	if r.Refused() || !p.members.HasDailyCaps() {
		return r
	}
	if filled != 0 { // which is already in the day's value
		if legs, r = p.spreadLegs(&b.Key, spread, open); r.Refused() {
			return r
		}
	}
	if home := p.ref.Home(legs[1].Book.Instrument); home != b.Market {
		r = p.members.CheckDailyValue(f, home, trades.ValueOf(legs[1:]))
	}
	return p.members.CheckDailyValue(f, b.Market, trades.ValueOf(legs[:])).Or(r)
}

func (p *Part) checkLegs(f *members.Firm, legs *[2]trades.Deal) refuse.Refusal {
	return p.trades.CheckSpread(f, legs[:]).Or(p.trades.CheckLegAtHome(f, &legs[1]))
}

// spreadLegs works out the two outright trades of a spread, less their parties.
func (p *Part) spreadLegs(key *reference.Key, spread unit.Level, quantity unit.Nominal) (legs [2]trades.Deal, r refuse.Refusal) {
	ownKey, againstKey := key.Legs()
	if r := checkReference(p.ref.InstrumentOf(&againstKey), key.Spread); r.Refused() {
		return legs, r
	}
	for i, key := range []*reference.Key{&ownKey, &againstKey} {
		b, r := p.bookAt(key)
		if r.Refused() {
			return legs, r
		}
		legs[i].Book = &b.Book
	}
	own, against := &legs[0], &legs[1]
	if against.Level, r = p.referenceLevel(against.Book); r.Refused() {
		return legs, r
	}
	own.Level, own.Quantity, against.Quantity = against.Level+spread, quantity, quantity
	r = p.ref.CheckCash(against.Book, against.Level, 1)
	if own.Book.Market.IsRepo {
		r = r.Or(p.ref.CheckCash(own.Book, own.Level, quantity))
	}
	if r.Refused() {
		return legs, r
	}
	if key.Spread == message.MoneyFilled && !fillMoney(own, against) || key.Spread == message.DV01Weighted && !weigh(own, against, spread) {
		return legs, refuse.Number(cause.NoLegs, spread)
	}
	return legs, refuse.First(p.ref.CheckCash(own.Book, own.Level, quantity), p.ref.CheckCash(against.Book, against.Level, against.Quantity))
}

func checkReference(in reference.Instrument, kind message.Spread) refuse.Refusal {
	switch {
	case in.Security != nil && in.Security.Terms.Currency != in.Market.About.Currency:
		return refuse.Name(cause.WrongCurrency, in.Label())
	case !in.Market.MayRefer(in.ID()):
		return refuse.Name(cause.NotABenchmark, in.Label())
	case in.Basket != nil && (!in.Market.IsRepo || in.IsOwnPool()):
		return refuse.Name(cause.SpreadShape, "another reference than this basket")
	case in.Basket != nil && !in.NeedsAllocation() && kind != message.MoneyFilled:
		return refuse.Name(cause.SpreadShape, "money_filled against a triparty basket")
	}
	return in.CheckNotHalted()
}

// fillMoney gives the reference leg the specific leg's start cash, to the nearest thousand.
func fillMoney(own, against *trades.Deal) (ok bool) {
	cash := own.Book.Value(own.Level, own.Quantity)
	against.Cash = finance.NearestThousand(cash)
	if against.Book.Basket != nil {
		against.Quantity = unit.Nominal(against.Cash / unit.CashScale)
		ok = against.Quantity <= unit.MaxNominal
	} else {
		against.Quantity, ok = finance.NominalFor(cash, against.Book.DirtyPrice(against.Level), 0)
	}
	return ok && against.Cash > 0
}

// weigh prices the cash leg at the reference's yield plus the spread, and gives both the same DV01.
func weigh(own, against *trades.Deal, spread unit.Level) bool {
	security, other, settlement := own.Book.Security, against.Book.Security, own.Book.Delivery
	yield, ok1 := other.Bond.Yield(settlement, unit.Price(against.Level))
	price, ok2 := security.Bond.PriceAt(settlement, yield+unit.Rate(spread))
	ownDV01, ok3 := security.Bond.DV01(settlement, yield+unit.Rate(spread))
	otherDV01, ok4 := other.Bond.DV01(settlement, yield)
	if !ok1 || !ok2 || !ok3 || !ok4 || price <= 0 {
		return false
	}
	// An inflation bond's risk, like its cash, is on its indexed nominal.
	nominal, ok := finance.Weighted(own.Quantity, own.Book.Settling().Indexed(ownDV01), against.Book.Settling().Indexed(otherDV01))
	own.Level, against.Quantity = unit.Level(price), nominal
	return ok
}

// matchSpread makes both legs. The reference can have moved since the orders were
// checked, and if the legs now cannot be worked out the match is void.
func (p *Part) matchSpread(d *trades.Deal) {
	legs, r := p.spreadLegs(&d.Book.Key, d.Level, d.Quantity)
	if r.Refused() {
		p.trades.MatchInVain(d, message.EndNoLegs)
		return
	}
	legs[0].Bid, legs[0].Offer, legs[0].Aggressor = d.Bid, d.Offer, d.Aggressor
	legs[1].Bid, legs[1].Offer, legs[1].Aggressor = trades.Party{Firm: d.Offer.Firm}, trades.Party{Firm: d.Bid.Firm}, trades.Opposite(d.Aggressor)
	p.trades.MatchTogether(legs[:], message.Some(unit.Rate(d.Level)))
}
