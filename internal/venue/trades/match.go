package trades

import (
	"cmp"
	"slices"

	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// Match makes a deal a trade, and returns its number.
func (p *Part) Match(d *Deal) message.TradeNumber {
	t := p.newTrade(d)
	p.count(d)
	if p.members.HasDailyCaps() {
		p.countValue(t, d.value())
	}
	p.announceMatch(t, d)
	p.confirmOrWait(t)
	return t.Number
}

// MatchTogether makes trades that stand or fall together: a package, or the legs of a spread at a level.
func (p *Part) MatchTogether(deals []Deal, spread message.Optional[unit.Rate]) {
	trades, together := make([]*Trade, len(deals)), &group{spread: spread}
	first := slices.MinFunc(deals, func(a, b Deal) int { return cmp.Compare(a.Book.Delivery, b.Book.Delivery) }).Book.Delivery
	for i := range deals {
		if p.k.Has(rules.NothingWaitsInVain) {
			deals[i].neededBy = first
		}
		trades[i] = p.newTrade(&deals[i])
		trades[i].group = together
		together.legs = append(together.legs, trades[i].Number)
	}
	for i, t := range trades {
		if i == 0 || !spread.Set { // a spread is one match
			p.count(&deals[i])
		}
		if p.members.HasDailyCaps() {
			p.countValue(t, deals[i].value())
		}
		p.announceMatch(t, &deals[i])
	}
	for _, t := range trades {
		p.confirmOrWait(t)
	}
}

// MatchInVain tells of a match that cannot be carried out, and voids it.
func (p *Part) MatchInVain(d *Deal, reason message.Ending) {
	t := p.newTrade(d)
	p.count(d)
	p.announceMatch(t, d)
	p.void([]*Trade{t}, reason)
}

func (p *Part) count(d *Deal) {
	p.members.UsageIn(d.Bid.Firm, d.Book.Market).Trade(d.Quantity)
	p.members.UsageIn(d.Offer.Firm, d.Book.Market).Trade(d.Quantity)
}

func (p *Part) newTrade(d *Deal) *Trade {
	m := d.Book.Market
	p.k.Must(!m.Halted, "a halted market does not trade")
	p.k.Must(!m.Bilateral || !p.members.CheckCredit(d.Bid.Firm.ID, d.Offer.Firm.ID, m, d.Quantity).Refused(), "a match is within its firms' credit")
	p.last++
	t := p.table.add(p.last)
	t.strike(d, p.k.Now)
	p.fixAtMatch(t, d.Book)
	if d.Via != message.ViaOrderBook {
		p.setClearingConditions(t, m, d.Bid.Firm, d.Offer.Firm)
	}
	if len(m.Terms.AlsoClearedBy) != 0 && !m.Bilateral {
		t.houses = p.housesFor(m, d.Bid.Firm, d.Offer.Firm)
	}
	p.useCredit(t, m)
	p.index(t)
	return t
}

// strike gives a new trade the terms of its deal.
func (t *Trade) strike(d *Deal, now unit.Time) {
	b, m := d.Book, d.Book.Market
	t.Stage, t.Key, t.via, t.matchedAt = Matched, b.Key, d.Via, now
	t.Buyer, t.bid = d.Bid.Firm.ID, orderName{d.Bid.ID, d.Bid.Order}
	t.Seller, t.offer = d.Offer.Firm.ID, orderName{d.Offer.ID, d.Offer.Order}
	t.level, t.Quantity = d.Level, d.Quantity
	t.delivery, t.ends, t.leaves = b.Delivery, b.Ends, b.Leaves
	switch {
	case b.Security != nil:
		t.dirty = b.DirtyPrice(d.Level)
		if d.Cash != 0 {
			t.collateral = []holding{{security: b.Security.ID, nominal: d.Quantity, dirty: t.dirty, cash: d.Cash}}
		}
	case b.NeedsAllocation():
		t.allocateBy, t.inCash = allocationDeadline(m, cmp.Or(d.neededBy, b.Delivery), now), d.Cash != 0 || m.Terms.GCInCash.Value
	}
	if unwind := unwindPeriod(m, d.Via); unwind > 0 {
		t.unwindUntil = now.Add(unwind.Duration())
	}
	if b.Key.ExtendDays != 0 {
		write(&t.history).termDays = b.Key.End - b.Key.Start
	}
}

func unwindPeriod(m *reference.Market, via message.Via) message.Seconds {
	switch {
	case !m.Bilateral || !m.IsRepo:
		return 0
	case via == message.ViaOrderBook:
		return m.Terms.UnwindSeconds.Value
	}
	return m.Terms.NegotiatedUnwindSeconds.Value
}

func (p *Part) announceMatch(t *Trade, d *Deal) {
	e := &p.match
	p.describeMatch(e, t)
	e.Aggressor, e.Broker, e.Tenor = d.Aggressor, d.Broker, p.marketOf(t).NamedTenor(&t.Key, p.k.Now)
	p.k.Emit(p.toParties(t, kernel.Sided|kernel.Tape), e)
	if t.clearing != nil {
		p.announceClearingConditions(t)
	}
}

func (p *Part) describeMatch(e *message.Match, t *Trade) {
	*e = message.Match{} // a full literal would be built and then copied
	p.ref.Name(&e.Book, &t.Key)
	e.Trade, e.Parties, e.BidID, e.OfferID = t.Number, p.partiesOf(t), t.bid.id, t.offer.id
	e.Quoted, e.Quantity = reference.Quoted(t.level, p.marketOf(t).IsRepo || t.Key.Spread != 0), t.Quantity
	e.UnwindUntil, e.AllocateBy, e.Via, e.Reverses = t.unwindUntil, t.allocateBy, t.via, t.reverses
	if t.group != nil {
		e.Package, e.SpreadLevel = t.firstLeg(), t.group.spread
	}
}
