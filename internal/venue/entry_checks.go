package venue

import (
	"slices"

	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// The checks in this file are those that orders, quotes and offers share, in the
// order of their reasons.

func (v *Venue) checkMayEnter(f *firm, in instrument, name *message.Book, function message.Function) (r refusal) {
	m := in.market
	if s := f.seatIn(m); s == nil || !s.mayOrder || function != message.CanOrderBook {
		r = v.checkMayTrade(f, m, function)
	}
	if in.basket != nil && in.basket.owner != 0 && function != message.CanRFQ {
		r = first(r, refuseOf(cause.NotOwnPool, in.basket.name))
	}
	if name.Against != "" {
		r = first(r, v.checkAgainst(name))
	}
	return first(r, v.checkTakesEntries(m), in.checkNotHalted())
}

// checkAgainst covers a spread's reference, or a loan's collateral basket.
func (v *Venue) checkAgainst(name *message.Book) refusal {
	against, r := v.locateAgainst(name)
	if refused(r) {
		return r
	}
	return against.checkNotHalted()
}

// checkShape refuses a book that the market does not have.
func (in instrument) checkShape(name *message.Book, contracts []message.Contract) refusal {
	m := in.market
	switch {
	case in.security != nil && in.security.terms.Currency != m.about.Currency:
		return refuseOf(cause.WrongCurrency, name.ISIN)
	case !m.isRepo:
		return in.checkBondShape(name)
	case in.security != nil && !m.trades(message.InSecurity):
		return refuseOf(cause.NoFunction, "single securities")
	case in.basket != nil && !m.trades(message.InTriparty) && !in.needsAllocation():
		return refuseOf(cause.NoFunction, "this kind of basket")
	case !slices.Contains(contracts, name.Contract):
		return refuseOf(cause.ContractNotOffered, name.Contract.String())
	case name.OpenEnded || name.RateIndex != 0 || name.ExtendDays != 0 || name.Against != "" || name.Contract == message.SecuritiesLending:
		return in.checkVariant(name)
	}
	return done
}

// checkBondShape refuses repo terms in a bond market.
func (in instrument) checkBondShape(name *message.Book) refusal {
	switch {
	case in.market.isRepo:
		return done
	case name.Basket != "":
		return refuseOf(cause.RepoOnly, "a basket")
	case name.Start != 0 || name.Tenor != "" || name.RateIndex != 0 || name.ExtendDays != 0:
		return refuseOf(cause.RepoOnly, "a term")
	case name.Contract != message.Classic:
		return refuseOf(cause.RepoOnly, "a contract")
	case name.Haircut != 0:
		return refuseOf(cause.RepoOnly, "a haircut")
	case name.Against != "":
		return in.checkSpreadShape(name)
	}
	return done
}

var currencyOfIndex = [...]message.Currency{message.ESTR: "EUR", message.SONIA: "GBP"}

func (in instrument) checkVariant(name *message.Book) refusal {
	m, isLoan := in.market, name.Contract == message.SecuritiesLending
	switch {
	case name.Spread != 0:
		return in.checkSpreadShape(name)
	case name.Against != "" && !isLoan, name.Against == "" && isLoan && !m.trades(message.InSecurity):
		return refuse(cause.NeedsCollateralBasket)
	case name.OpenEnded && (!m.offers(message.CanOpenEnded) || name.Contract == message.BuySellBack):
		return refuseOf(cause.NoFunction, "an open term for this contract")
	case name.ExtendDays != 0 && (!m.offers(message.CanExtend) || in.security != nil || in.needsAllocation() || name.RateIndex != 0):
		return refuseOf(cause.NoFunction, "an extendable term for this book")
	case name.RateIndex != 0 && (!m.offers(message.CanVariable) || name.Contract != message.Classic):
		return refuseOf(cause.NoFunction, "a variable rate for this contract")
	case name.RateIndex != 0 && currencyOfIndex[name.RateIndex] != m.about.Currency:
		return refuseOf(cause.WrongIndex, name.RateIndex.String())
	}
	return done
}

func checkQuoted(q *message.Quoted, byRate bool) refusal {
	if byRate && q.Price.Set {
		return refuse(cause.RateNeeded)
	}
	if !byRate && q.Rate.Set {
		return refuseOf(cause.RepoOnly, "a rate")
	}
	return done
}

func (v *Venue) checkNewID(f *firm, id message.ID) refusal {
	if v.hasID(f, id) {
		return refuseNumber(cause.DuplicateID, id)
	}
	return done
}

func (v *Venue) hasID(f *firm, id message.ID) bool {
	return v.pool.Find(book.Firm(f.id), book.ID(id)) != 0 || f.offers != 0 && v.offers.byID[firmsID{f.id, id}] != nil
}

type sizes struct{ minimum, lot unit.Nominal }

func (in instrument) sizes(now unit.Time) sizes {
	t := &in.market.terms
	if in.basket != nil {
		return sizes{t.GCMinSize.Value, t.GCLot.Value}
	}
	for i := range t.SizeRules {
		if rule := &t.SizeRules[i]; in.security.fits(rule, in.market.today(now)) {
			return sizes{rule.MinSize, rule.Lot}
		}
	}
	return sizes{t.MinSize.Value, t.Lot.Value}
}

func (s *security) fits(rule *message.SizeRule, today unit.Date) bool {
	maturity := s.bond.Maturity
	return (!rule.Bill || s.bond.Frequency == 0) && (!rule.InflationLinked || s.terms.InflationLinked) &&
		(rule.MaturesOn == 0 || maturity == rule.MaturesOn) && (rule.MaturesBy == 0 || maturity <= rule.MaturesBy) &&
		(rule.UnderYears == 0 || maturity < finance.AddMonths(today, 12*int(rule.UnderYears)))
}

func (s sizes) check(field string, size unit.Nominal) refusal {
	if size < s.minimum {
		return refuseValue(cause.BelowMinimum, field, size, s.minimum)
	}
	if s.lot != 1 && size%s.lot != 0 {
		return refuseValue(cause.OffLot, field, size, s.lot)
	}
	return done
}

// checkLevel covers the tick, the dates and the amount, and returns the book.
func (v *Venue) checkLevel(f *firm, in instrument, name *message.Book, level unit.Level, quantity unit.Nominal) (*orderBook, refusal) {
	if r := in.market.checkTick(level, in.market.isRepo || name.Spread != 0); refused(r) {
		return nil, r
	}
	b, r := v.bookFor(in, name)
	if refused(r) {
		return nil, r
	}
	return b, v.checkAmount(f, b, level, quantity)
}

func (m *market) checkTick(level unit.Level, byRate bool) refusal {
	if tick := m.terms.Tick.Value; level%tick != 0 {
		return refuseValue(cause.OffTick, "", level, tick)
	}
	if !byRate && level <= 0 {
		return refuseNumber(cause.PriceNotPositive, level)
	}
	return done
}

// checkAmount holds an amount to checkCash and to the firm's limits. A spread is
// judged by its first leg.
func (v *Venue) checkAmount(f *firm, b *orderBook, level unit.Level, quantity unit.Nominal) refusal {
	if b.key.spread != 0 {
		legs, r := v.spreadLegs(b, level, quantity)
		if refused(r) {
			return r
		}
		b, level = legs[0].book, legs[0].level
	}
	if r := v.checkCash(b, level, quantity); refused(r) {
		return r
	}
	return checkLimits(&f.seatIn(b.market).inForce, b, level, quantity)
}

// checkCash makes sure that a trade's cash can be worked out, so that a confirmation cannot fail.
func (v *Venue) checkCash(b *orderBook, level unit.Level, quantity unit.Nominal) refusal {
	switch {
	case !b.market.isRepo:
		return b.security.checkPrice(unit.Price(level), b.accrued)
	case !cashFits(&b.key, b.last, level, quantity):
		return refuseNumber(cause.CashTooLarge, quantity)
	case b.key.index != 0 && len(*v.fixings(b.key.index)) == 0:
		return refuseOf(cause.NoFixing, b.key.index.String())
	case b.security != nil:
		return b.security.checkPriced(b.accrued)
	}
	return done
}

// cashFits allows for the largest fixing, in a variable repo.
func cashFits(key *bookKey, last unit.Date, level unit.Level, quantity unit.Nominal) bool {
	rate := unit.Rate(max(level, -level))
	if key.index != 0 {
		rate += maxFixing
	}
	return rate <= unit.MaxRate && finance.RepoFits(quantity, rate, int(last-key.start))
}

func (v *Venue) checkRoom(f *firm, orders int) refusal {
	switch {
	case v.pool.Live(book.Firm(f.id))+orders > int(f.maxLiveOrders):
		return tooMany("live orders for one participant", int(f.maxLiveOrders))
	case v.pool.Len()+orders > maxOrdersInVenue:
		return tooMany("live orders in the venue", maxOrdersInVenue)
	}
	return done
}

// hasRoom is checkRoom for one order.
func (v *Venue) hasRoom(f *firm) bool {
	return v.pool.Live(book.Firm(f.id)) < int(f.maxLiveOrders) && v.pool.Len() < maxOrdersInVenue
}
