package venue

import (
	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/finance"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// instrument is a security or a basket, in a market that lists it.
type instrument struct {
	market   *market
	security *security
	basket   *basket
}

// bookKey names a book by ids. A bond's has no dates. It has no padding, so
// that a map hashes it in one step.
type bookKey struct {
	haircut    unit.Rate
	start, end unit.Date
	security   securityID
	basket     basketID
	market     marketID
	contract   message.Contract
}

func (v *Venue) locate(name *message.Book) (in instrument, r refusal) {
	if in.market, r = v.market(name.Market); refused(r) {
		return in, r
	}
	if name.Basket != "" {
		if in.basket, r = v.basket(name.Basket); !refused(r) && !in.basket.markets.has(in.market) {
			r = refuseOf(message.CauseNotListed, name.Basket)
		}
	} else if in.security, r = v.security(name.ISIN); !refused(r) && !in.security.markets.has(in.market) {
		r = refuseOf(message.CauseNotListed, name.ISIN)
	}
	return in, r
}

func (v *Venue) instrumentOf(key *bookKey) instrument {
	in := instrument{market: v.markets[key.market-1]}
	if key.basket != 0 {
		in.basket = v.baskets[key.basket-1]
	} else {
		in.security = v.securities[key.security-1]
	}
	return in
}

func (in instrument) rules() *book.Rules {
	if in.basket != nil {
		return &in.market.gc
	}
	return &in.market.specific
}

// checkShape refuses repo terms in a bond market.
func (in instrument) checkShape(name *message.Book) refusal {
	switch {
	case in.market.isRepo:
		return done
	case name.Basket != "":
		return refuseOf(message.CauseRepoOnly, "a basket")
	case name.Start != 0 || name.Tenor != "":
		return refuseOf(message.CauseRepoOnly, "a term")
	case name.Contract != message.Classic:
		return refuseOf(message.CauseRepoOnly, "a contract")
	case name.Haircut != 0:
		return refuseOf(message.CauseRepoOnly, "a haircut")
	}
	return done
}

// keyOf turns a tenor into dates, and names into ids.
func (in instrument) keyOf(name *message.Book, now unit.Time) (bookKey, refusal) {
	key := bookKey{haircut: name.Haircut, start: name.Start, end: name.End, market: in.market.id, contract: name.Contract}
	if in.basket != nil {
		key.basket = in.basket.id
	} else {
		key.security = in.security.id
	}
	if name.Tenor != "" {
		tenor, known := finance.ParseTenor(string(name.Tenor))
		if !known {
			return key, refuseOf(message.CauseUnknownTenor, name.Tenor)
		}
		key.start, key.end = tenor.Dates(in.market.today(now), in.market.calendar.days)
	}
	if in.market.isRepo && key.start == 0 {
		return key, refuse(message.CauseDatesMissing)
	}
	return key, done
}

// nameOf is how events name a book.
func (in instrument) nameOf(key *bookKey) message.Book {
	name := message.Book{Market: in.market.name, Start: key.start, End: key.end, Contract: key.contract, Haircut: key.haircut}
	if in.basket != nil {
		name.Basket = in.basket.name
	} else {
		name.ISIN = in.security.terms.ISIN
	}
	return name
}

// firstDelivery returns a repo's start, or the day on which a bond traded now settles.
func (in instrument) firstDelivery(key *bookKey, now unit.Time) unit.Date {
	m := in.market
	if m.isRepo {
		return key.start
	}
	return m.calendar.days.AddBusinessDays(m.today(now), int(m.terms.SettlementDays.Value))
}

func (in instrument) checkDates(key *bookKey, now unit.Time) refusal {
	m := in.market
	if !m.isRepo {
		settlement := in.firstDelivery(key, now)
		return in.security.checkLife(settlement, settlement)
	}
	switch today := m.today(now); {
	case key.start < today:
		return refuseValue(message.CauseStartsInPast, "", key.start, today)
	case key.end <= key.start:
		return refuseValue(message.CauseEndNotAfterStart, "", key.end, key.start)
	case key.end > lastKnownDay:
		return refuseValue(message.CauseBeyondCalendar, "", key.end, lastKnownDay)
	case !m.calendar.days.IsBusinessDay(key.start):
		return refuseValue(message.CauseNotBusinessDay, m.calendar.name, key.start, 0)
	case !m.calendar.days.IsBusinessDay(key.end):
		return refuseValue(message.CauseNotBusinessDay, m.calendar.name, key.end, 0)
	case in.security != nil:
		return in.security.checkLife(key.start, key.end)
	}
	return done
}
