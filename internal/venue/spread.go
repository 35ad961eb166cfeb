package venue

import (
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

func (in instrument) checkSpreadShape(name *message.Book) refusal {
	m := in.market
	switch {
	case name.Spread == 0:
		return refuse(cause.NeedsCollateralBasket)
	case !m.offers(message.CanSpread) || m.bilateral:
		return refuseOf(cause.NoFunction, "spreads")
	case m.isRepo == (name.Spread == message.DV01Weighted):
		return refuseOf(cause.SpreadShape, "par_filled or money_filled for repo, and dv01 for bonds")
	case in.security == nil || name.Against == in.label():
		return refuseOf(cause.SpreadShape, "a security against another, or against a basket")
	case name.OpenEnded || name.RateIndex != 0 || name.ExtendDays != 0 || name.Haircut != 0 || name.Contract != message.Classic:
		return refuseOf(cause.SpreadShape, "classic repo with a fixed term and no haircut")
	}
	return done
}

// spreadLegs works out the two outright trades of a spread, less their parties.
func (v *Venue) spreadLegs(b *orderBook, spread unit.Level, quantity unit.Nominal) (legs [2]deal, r refusal) {
	own := b.key
	own.spread, own.againstSecurity, own.againstBasket = 0, 0, 0
	other := own
	other.instrumentID = b.key.againstID()
	if r := v.checkReference(v.instrumentOf(&other), b.key.spread); refused(r) {
		return legs, r
	}
	for i, key := range []*bookKey{&own, &other} {
		if legs[i].book, r = v.bookAt(key); refused(r) {
			return legs, r
		}
	}
	specific, reference := &legs[0], &legs[1]
	if reference.level, r = v.referenceLevel(reference.book); refused(r) {
		return legs, r
	}
	specific.level, specific.quantity, reference.quantity = reference.level+spread, quantity, quantity
	r = v.checkCash(reference.book, reference.level, 1)
	if b.market.isRepo {
		r = first(r, v.checkCash(specific.book, specific.level, quantity))
	}
	if refused(r) {
		return legs, r
	}
	if b.key.spread == message.MoneyFilled && !fillMoney(specific, reference) || b.key.spread == message.DV01Weighted && !weigh(specific, reference, spread) {
		return legs, refuseNumber(cause.NoLegs, spread)
	}
	return legs, first(v.checkCash(specific.book, specific.level, quantity), v.checkCash(reference.book, reference.level, reference.quantity))
}

func (v *Venue) checkReference(in instrument, kind message.Spread) refusal {
	switch {
	case in.security != nil && in.security.terms.Currency != in.market.about.Currency:
		return refuseOf(cause.WrongCurrency, in.label())
	case in.basket != nil && (!in.market.isRepo || in.basket.owner != 0):
		return refuseOf(cause.SpreadShape, "another reference than this basket")
	case in.basket != nil && !in.needsAllocation() && kind != message.MoneyFilled:
		return refuseOf(cause.SpreadShape, "money_filled against a triparty basket")
	}
	return in.checkNotHalted()
}

// fillMoney gives the reference leg the specific leg's start cash, to the nearest thousand.
func fillMoney(specific, reference *deal) (ok bool) {
	cash := specific.book.value(specific.level, specific.quantity)
	if reference.cash = finance.NearestThousand(cash); reference.book.basket != nil {
		reference.quantity = unit.Nominal(reference.cash / unit.CashScale)
		ok = reference.quantity <= unit.MaxNominal
	} else {
		reference.quantity, ok = finance.NominalFor(cash, reference.book.dirtyPrice(reference.level), 0)
	}
	return ok && reference.cash > 0
}

// weigh prices the cash leg at the reference's yield plus the spread, and gives both the same DV01.
func weigh(specific, reference *deal, spread unit.Level) bool {
	own, other, settlement := &specific.book.security.bond, &reference.book.security.bond, specific.book.delivery
	yield, ok1 := other.Yield(settlement, unit.Price(reference.level))
	price, ok2 := own.PriceAt(settlement, yield+unit.Rate(spread))
	ownDV01, ok3 := own.DV01(settlement, yield+unit.Rate(spread))
	otherDV01, ok4 := other.DV01(settlement, yield)
	if !ok1 || !ok2 || !ok3 || !ok4 || price <= 0 {
		return false
	}
	// An inflation bond's risk, like its cash, is on its indexed nominal.
	nominal, ok := finance.Weighted(specific.quantity, specific.book.security.dirty(ownDV01, 0), reference.book.security.dirty(otherDV01, 0))
	specific.level, reference.quantity = unit.Level(price), nominal
	return ok
}

// matchSpread makes both legs. The reference can have moved since the orders were
// checked, and if the legs now cannot be worked out the match is void.
func (v *Venue) matchSpread(d *deal) {
	legs, r := v.spreadLegs(d.book, d.level, d.quantity)
	if refused(r) {
		t := v.newTrade(d)
		v.countTrade(d)
		v.announceMatch(t, d)
		v.void([]*trade{t}, message.EndNoLegs)
		return
	}
	legs[0].bid, legs[0].offer = d.bid, d.offer
	legs[1].bid, legs[1].offer = party{firm: d.offer.firm}, party{firm: d.bid.firm}
	legs[0].aggressor, legs[1].aggressor, legs[0].inSpread, legs[1].inSpread = d.aggressor, opposite(d.aggressor), true, true
	v.matchTogether(legs[:], message.Some(unit.Rate(d.level)))
}
