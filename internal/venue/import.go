package venue

import (
	"cmp"
	"slices"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/encoding/wire"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/reference"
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
// same code. Nothing can come between the passes, and the one refusal that depends on
// a trade is asked of the real venue in both, so the second ends as the first did.
type importTally struct {
	message.Imported
	last     message.ItemNumber
	refusals []message.Rejected
}

func (v *Venue) importAll(c *message.Import) refuse.Refusal {
	rehearsal := v.copyOfReferenceData()
	tally := rehearsal.importItems(c, v)
	if count := len(tally.refusals); count > 0 {
		for i := range min(count, maxItemRefusals) {
			v.k.PostRefusal(kernel.ToSender, &tally.refusals[i])
		}
		return refuse.Number(cause.ItemsRefused, count)
	}
	if c.Compare {
		v.compareItems(c, rehearsal)
	}
	if !c.DryRun {
		applied := v.importItems(c, v)
		v.k.Must(len(applied.refusals) == 0, "an import ends as its rehearsal did")
	}
	v.k.Emit(kernel.ToSender, &tally.Imported)
	return refuse.None
}

// copyOfReferenceData returns a venue with no users, orders, trades or credit lines.
func (v *Venue) copyOfReferenceData() *Venue {
	var copied snapshot
	decodeSnapshot(wire.Start(encodeSnapshot(nil, &snapshot{state: v.referenceData()})), &copied)
	return assemble(&copied)
}

func (v *Venue) importItems(c *message.Import, live *Venue) *importTally {
	tally := &importTally{Imported: message.Imported{DryRun: c.DryRun}}
	importEach(tally, c.Participants, v.importParticipant)
	sketched, seen := slices.Sorted(slices.Values(c.Sketched)), map[message.ISIN]bool{}
	importEach(tally, c.Securities, func(terms message.Security) (effect, refuse.Refusal) {
		if c.Correct && seen[terms.ISIN] { // the rehearsal would check a second correction against the terms before the first
			return itemApplied, refuse.Name(cause.DuplicateName, "an item for "+terms.ISIN)
		}
		seen[terms.ISIN] = true
		if _, isSketched := slices.BinarySearch(sketched, terms.ISIN); isSketched {
			terms = v.fillSketch(terms)
		}
		return v.importSecurity(terms, c, live)
	})
	importEach(tally, c.Prices, v.importPrice)
	importEach(tally, c.Baskets, v.importBasket)
	importEach(tally, c.Credit, v.importCredit)
	importEach(tally, c.Holidays, v.importHoliday)
	importEach(tally, c.Fixings, v.importFixing)
	importEach(tally, c.Identifiers, v.importIdentifier)
	importEach(tally, c.ExchangeRates, v.importExchangeRate)
	return tally
}

func importEach[Item any](tally *importTally, items []Item, apply func(Item) (effect, refuse.Refusal)) {
	for _, item := range items {
		tally.last++
		switch result, r := apply(item); {
		case r.Refused():
			rejected := r.Event()
			rejected.Item = tally.last
			tally.refusals = append(tally.refusals, rejected)
		case result == itemUnchanged:
			tally.Unchanged = append(tally.Unchanged, tally.last)
		case result == itemSkipped:
			tally.Skipped = append(tally.Skipped, tally.last)
		}
	}
}

// importParticipant replaces no profile, since a file that lacks a column would widen a firm's rights.
func (v *Venue) importParticipant(c message.AddParticipant) (effect, refuse.Refusal) {
	f := v.members.FirmNamed(c.Participant)
	if f == nil {
		return itemApplied, v.members.AddParticipant(&c)
	}
	if !same(&message.SetParticipant{Profile: f.Profile}, &message.SetParticipant{Profile: c.Profile}) {
		return itemApplied, refuse.Name(cause.OtherTerms, c.Participant)
	}
	result, r := v.admitWhereAbsent(c.Markets, message.Admit{Participants: []message.Participant{f.Name}}, func(m *reference.Market) bool { return f.SeatIn(m) != nil })
	return v.alsoIdentify(message.SetIdentifier{Participant: f.Name, LEI: c.LEI}, result, r)
}

// fillSketch keeps a daily list's guesses from undoing what the operator has corrected.
func (v *Venue) fillSketch(sketch message.Security) message.Security {
	s, _ := v.ref.FindSecurity(sketch.ISIN)
	if s == nil {
		return sketch
	}
	terms := s.Terms
	terms.Markets, terms.Name = sketch.Markets, cmp.Or(terms.Name, sketch.Name)
	terms.Currency, terms.Coupon, terms.IssueDate, terms.MaturityDate = sketch.Currency, sketch.Coupon, sketch.IssueDate, sketch.MaturityDate
	return terms
}

func (v *Venue) importSecurity(terms message.Security, in *message.Import, live *Venue) (effect, refuse.Refusal) {
	c := message.AddSecurity{Security: terms, Days: reference.WrittenDays(in.Calendars, terms.Calendar)}
	s, _ := v.ref.FindSecurity(terms.ISIN)
	if s == nil {
		return itemApplied, v.ref.AddSecurity(&c)
	}
	// Published lists stop giving a first coupon date once it has passed.
	c.FirstCouponDate = cmp.Or(c.FirstCouponDate, s.Terms.FirstCouponDate)
	c.Calendar, c.Markets = cmp.Or(c.Calendar, s.Terms.Calendar), s.Terms.Markets
	c.Convention, c.Name = cmp.Or(c.Convention, s.Terms.Convention), s.Terms.Name
	differs := !same(&message.AddSecurity{Security: c.Security}, &message.AddSecurity{Security: s.Terms})
	if differs && !in.Correct {
		return itemApplied, refuse.Name(cause.OtherTerms, terms.ISIN)
	}
	result, r := v.admitWhereAbsent(terms.Markets, message.Admit{ISINs: []message.ISIN{terms.ISIN}}, s.Markets.Has)
	if c.Name = cmp.Or(terms.Name, c.Name); r.Refused() || !differs && c.Name == s.Terms.Name {
		return result, r
	}
	if traded, _ := live.ref.FindSecurity(terms.ISIN); traded != nil && differs {
		if r := live.trades.CheckMaturity(traded, c.MaturityDate); r.Refused() {
			return itemApplied, r
		}
	}
	if c.Frequency == 0 {
		c.FirstCouponDate = terms.FirstCouponDate // what has become a bill keeps none
	}
	correction := reference.CorrectionTo(&c.Security)
	correction.Days = c.Days
	return itemApplied, v.correctSecurity(correction)
}

func (v *Venue) importPrice(c message.ImportedPrice) (effect, refuse.Refusal) {
	switch s, _ := v.ref.FindSecurity(c.ISIN); {
	case s == nil && c.IfListed:
		return itemSkipped, refuse.None
	case s != nil && s.HasPrice(&c.SetPrice):
		return itemUnchanged, refuse.None
	}
	return itemApplied, v.ref.SetPrice(&c.SetPrice)
}

func (v *Venue) importBasket(c message.AddBasket) (effect, refuse.Refusal) {
	b, _ := v.ref.FindBasket(c.Basket)
	if b == nil {
		return itemApplied, v.ref.AddBasket(&c)
	}
	if b.Owner != 0 || b.Allocation != c.Allocation || b.Bands != c.Bands {
		return itemApplied, refuse.Name(cause.OtherTerms, c.Basket)
	}
	wanted, r := v.ref.ContentsFor(b, c.ISINs)
	if r.Refused() {
		return itemApplied, r
	}
	result, r := v.admitWhereAbsent(c.Markets, message.Admit{Baskets: []message.Basket{b.Name}}, b.Markets.Has)
	result, r = v.alsoIdentify(message.SetIdentifier{Basket: b.Name, ISIN: c.ISIN}, result, r)
	if r.Refused() || slices.Equal(wanted, b.Securities) {
		return result, r
	}
	return itemApplied, v.setBasket(&message.SetBasket{Basket: c.Basket, ISINs: c.ISINs})
}

func (v *Venue) importCredit(c message.SetCredit) (effect, refuse.Refusal) {
	f, r := v.members.FindFirm(c.Participant)
	if r.Refused() {
		return itemApplied, r
	}
	return itemApplied, v.members.SetCredit(f, &c)
}

func (v *Venue) importHoliday(h message.Holiday) (effect, refuse.Refusal) {
	if v.ref.HasHoliday(h) {
		return itemUnchanged, refuse.None
	}
	r := v.addHolidays(&message.AddHolidays{Calendar: h.Calendar, Dates: []unit.Date{h.Date}})
	if r.Cause() == cause.HolidayNotFuture {
		return itemSkipped, refuse.None
	}
	return itemApplied, r
}

func (v *Venue) importFixing(c message.SetFixing) (effect, refuse.Refusal) {
	if v.ref.HasFixing(&c) {
		return itemUnchanged, refuse.None
	}
	return itemApplied, v.setFixing(&c)
}

func (v *Venue) importExchangeRate(c message.SetExchangeRate) (effect, refuse.Refusal) {
	return itemApplied, v.ref.SetExchangeRate(&c)
}

func (v *Venue) admitWhereAbsent(names []message.Market, c message.Admit, isIn func(*reference.Market) bool) (effect, refuse.Refusal) {
	markets, r := v.ref.FindMarkets(names)
	result := itemUnchanged
	for _, m := range markets {
		if !isIn(m) {
			c.Market = m.Name
			result, r = itemApplied, r.Or(v.members.Admit(&c))
		}
	}
	return result, r
}

func same(a, b message.Message) bool { return slices.Equal(a.Append(nil), b.Append(nil)) }
