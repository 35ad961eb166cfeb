package venue

import (
	"cmp"
	"slices"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/encoding/wire"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// maxItemRefusals is how many of an import's refused items are named.
const maxItemRefusals = 100

// effect is what became of an item that was not refused.
type effect uint8

const (
	itemApplied effect = iota
	itemUnchanged
	itemSkipped
)

// importTally follows one pass over an import's items.
//
// An import is rehearsed on a copy of the reference data, and then applied by the
// same code. Nothing can come between the passes, and no item's refusal depends
// on an order, a trade or a credit line, so the second ends as the first did.
type importTally struct {
	message.Imported
	last     message.ItemNumber
	refusals []message.Rejected
}

func (v *Venue) importAll(c *message.Import) refusal {
	tally := v.copyOfReferenceData().importItems(c)
	if count := len(tally.refusals); count > 0 {
		for i := range min(count, maxItemRefusals) {
			v.postRefusal(toSender, &tally.refusals[i])
		}
		return refuseNumber(cause.ItemsRefused, count)
	}
	if !c.DryRun {
		v.importItems(c)
	}
	v.emit(toSender, &tally.Imported)
	return done
}

// copyOfReferenceData returns a venue with no users, orders, trades or credit lines.
func (v *Venue) copyOfReferenceData() *Venue {
	original, copied := snapshot{state: v.state}, snapshot{}
	original.state.users, original.state.links, original.state.lastLevels = nil, nil, nil
	original.state.staged = stagedImport{}
	decodeSnapshot(wire.Start(encodeSnapshot(nil, &original)), &copied)
	other := New()
	other.state = copied.state
	other.restoreReferenceData()
	return other
}

func (v *Venue) importItems(c *message.Import) *importTally {
	tally := &importTally{Imported: message.Imported{DryRun: c.DryRun}}
	importEach(tally, c.Participants, v.importParticipant)
	importEach(tally, c.Securities, func(terms message.Security) (effect, refusal) { return v.importSecurity(terms, c.Calendars) })
	importEach(tally, c.Prices, v.importPrice)
	importEach(tally, c.Baskets, v.importBasket)
	importEach(tally, c.Credit, v.importCredit)
	importEach(tally, c.Holidays, v.importHoliday)
	importEach(tally, c.Fixings, v.importFixing)
	return tally
}

func importEach[Item any](tally *importTally, items []Item, apply func(Item) (effect, refusal)) {
	for _, item := range items {
		tally.last++
		switch result, r := apply(item); {
		case refused(r):
			tally.refusals = append(tally.refusals, message.Rejected{Reason: r.why.cause.Reason(), Refusal: r.unpacked(), Item: tally.last})
		case result == itemUnchanged:
			tally.Unchanged = append(tally.Unchanged, tally.last)
		case result == itemSkipped:
			tally.Skipped = append(tally.Skipped, tally.last)
		}
	}
}

// importParticipant replaces no profile, since a file that lacks a column would widen a firm's rights.
func (v *Venue) importParticipant(c message.AddParticipant) (effect, refusal) {
	f := v.names.firms[c.Participant]
	if f == nil {
		return itemApplied, v.addParticipant(&c)
	}
	if !same(&message.SetParticipant{Profile: f.profile}, &message.SetParticipant{Profile: c.Profile}) {
		return itemApplied, refuseOf(cause.OtherTerms, c.Participant)
	}
	return v.admitWhereAbsent(c.Markets, message.Admit{Participants: []message.Participant{f.name}}, func(m *market) bool { return f.seatIn(m) != nil })
}

func (v *Venue) importSecurity(terms message.Security, calendars []message.NamedCalendar) (effect, refusal) {
	c, s := message.AddSecurity{Security: terms}, v.names.securities[terms.ISIN]
	if s == nil {
		if at := slices.IndexFunc(calendars, func(cal message.NamedCalendar) bool { return cal.Name == terms.Calendar }); at >= 0 {
			c.Days = calendars[at].Days
		}
		return itemApplied, v.addSecurity(&c)
	}
	// Published lists stop giving a first coupon date once it has passed.
	c.FirstCouponDate = cmp.Or(c.FirstCouponDate, s.terms.FirstCouponDate)
	c.Calendar, c.Markets = cmp.Or(c.Calendar, s.terms.Calendar), s.terms.Markets
	if !same(&c, &message.AddSecurity{Security: s.terms}) {
		return itemApplied, refuseOf(cause.OtherTerms, terms.ISIN)
	}
	return v.admitWhereAbsent(terms.Markets, message.Admit{ISINs: []message.ISIN{terms.ISIN}}, s.markets.has)
}

func (v *Venue) importPrice(c message.ImportedPrice) (effect, refusal) {
	switch s := v.names.securities[c.ISIN]; {
	case s == nil && c.IfListed:
		return itemSkipped, done
	case s != nil && s.clean != 0 && s.clean == c.CleanPrice && s.ratio == cmp.Or(c.IndexRatio, s.ratio):
		return itemUnchanged, done
	}
	return itemApplied, v.setPrice(&c.SetPrice)
}

func (v *Venue) importBasket(c message.AddBasket) (effect, refusal) {
	b := v.names.baskets[c.Basket]
	if b == nil {
		return itemApplied, v.addBasket(&c)
	}
	if b.owner != 0 || b.allocation != c.Allocation || b.bands != c.Bands {
		return itemApplied, refuseOf(cause.OtherTerms, c.Basket)
	}
	wanted := *b
	if r := v.fillBasket(&wanted, c.ISINs); refused(r) {
		return itemApplied, r
	}
	result, r := v.admitWhereAbsent(c.Markets, message.Admit{Baskets: []message.Basket{b.name}}, b.markets.has)
	if refused(r) || slices.Equal(wanted.securities, b.securities) {
		return result, r
	}
	return itemApplied, v.setBasket(&message.SetBasket{Basket: c.Basket, ISINs: c.ISINs})
}

func (v *Venue) importCredit(c message.SetCredit) (effect, refusal) {
	f, r := v.firm(c.Participant)
	if refused(r) {
		return itemApplied, r
	}
	return itemApplied, v.setCredit(f, &c)
}

func (v *Venue) importHoliday(h message.Holiday) (effect, refusal) {
	if cal := v.names.calendars[h.Calendar]; cal != nil && slices.Contains(cal.written.Holidays, h.Date) {
		return itemUnchanged, done
	}
	r := v.addHolidays(&message.AddHolidays{Calendar: h.Calendar, Dates: []unit.Date{h.Date}})
	if r.why.cause == cause.HolidayNotFuture {
		return itemSkipped, done
	}
	return itemApplied, r
}

func (v *Venue) importFixing(c message.SetFixing) (effect, refusal) {
	fixings := *v.fixings(c.RateIndex)
	if at, known := searchSteps(fixings, c.Date); known && fixings[at].Rate == c.Rate {
		return itemUnchanged, done
	}
	return itemApplied, v.setFixing(&c)
}

func (v *Venue) admitWhereAbsent(names []message.Market, c message.Admit, isIn func(*market) bool) (effect, refusal) {
	markets, r := v.marketsNamed(names)
	result := itemUnchanged
	for _, m := range markets {
		if !isIn(m) {
			c.Market = m.name
			result, r = itemApplied, first(r, v.admit(&c))
		}
	}
	return result, r
}

func same(a, b message.Command) bool { return slices.Equal(a.Append(nil), b.Append(nil)) }
