package trades

import (
	"math"
	"slices"
	"time"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/members"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// maxHoldings bounds an allocation where no band does.
const maxHoldings = math.MaxUint8

// allocationDeadline is an hour before the clearing house's cut-off on the start
// date, or the cut-off itself for a match in that last hour.
func allocationDeadline(m *reference.Market, start unit.Date, now unit.Time) unit.Time {
	cutOff := m.Zone.Instant(start, m.Terms.CutOff.Or(m.Terms.Close.Value))
	if early := cutOff.Add(-time.Hour); now < early {
		return early
	}
	return max(cutOff, now, 1)
}

// Allocate takes the seller's securities for a trade in a basket, whole or in pieces.
func (p *Part) Allocate(f *members.Firm, c *message.Allocate) refuse.Refusal {
	for _, h := range c.Securities {
		if _, r := p.ref.FindSecurity(h.ISIN); r.Refused() {
			return r
		}
	}
	t, r := p.findFor(f, c.Trade)
	if r.Refused() {
		return r
	}
	in := p.ref.InstrumentOf(&t.Key)
	switch r := p.members.CheckNotSuspended(f, in.Market); {
	case t.Seller != f.ID:
		return refuse.Number(cause.NotSeller, c.Trade)
	case r.Refused() && !in.Market.Terms.BindsAtMatch.Value:
		return r
	case t.allocateBy == 0:
		return refuse.Number(cause.NoAllocation, c.Trade)
	}
	named := c.Securities
	holdings, r := p.holdingsFor(t, named, t.Key.Start, in.Basket)
	if c.Partial && !r.Refused() {
		named = t.withPieces(named)
		holdings, r = p.holdingsFor(t, named, t.Key.Start, in.Basket)
	}
	isPiece := c.Partial && len(c.Securities) != 0 && t.fallsShort(holdings)
	if r = refuse.First(r, p.checkAllocation(in, t, len(named), holdings, isPiece)); r.Refused() {
		return r
	}
	if r = p.checkAllocatedValue(in, t, holdings); r.Refused() {
		return r
	}
	if isPiece {
		write(&t.allocation).pieces = named
		p.k.Emit(kernel.ToFirm(f.ID), &message.PartlyAllocated{Trade: t.Number, Securities: named})
	} else {
		p.setCollateral(t, holdings)
	}
	return refuse.None
}

// holdingsFor prices the securities that a seller names for delivery on a date,
// from a basket if there is one.
func (p *Part) holdingsFor(t *Trade, named []message.Holding, delivery unit.Date, from *reference.Basket) (holdings []holding, r refuse.Refusal) {
	if len(named) > maxHoldings {
		return nil, refuse.Value(cause.TooManySecurities, "", len(named), maxHoldings)
	}
	seen := map[*reference.Security]bool{}
	for _, each := range named {
		s, unknown := p.ref.FindSecurity(each.ISIN)
		switch {
		case unknown.Refused():
			return nil, unknown
		case from != nil && !from.Holds(s):
			r = refuse.First(r, refuse.Name(cause.NotInBasket, each.ISIN))
		case seen[s]:
			r = refuse.First(r, refuse.Name(cause.AllocatedTwice, each.ISIN))
		default:
			h, bad := p.holdingOf(t, s, each, delivery, from != nil)
			holdings, r, seen[s] = append(holdings, h), refuse.First(r, bad), true
		}
	}
	return holdings, r
}

func (p *Part) holdingOf(t *Trade, s *reference.Security, named message.Holding, delivery unit.Date, isAllocation bool) (holding, refuse.Refusal) {
	m, isin, delivered := p.marketOf(t), s.Terms.ISIN, s.On(delivery)
	h := holding{security: s.ID, nominal: named.Nominal, dirty: delivered.Dirty(s.Clean)}
	var stays bool
	if isAllocation && p.k.Has(rules.SellersAllocateAgain) {
		stays = t.keepPrice(&h, named)
	}
	switch r, bad := delivered.CheckPriced(), checkDeliverable(m, s, delivery, max(t.Key.End, m.NextBusinessDay(delivery))); {
	case r.Refused():
		return h, r
	case bad.Refused():
		return h, bad
	case named.Cash != 0 && (!t.inCash || named.Nominal != 0):
		return h, refuse.Name(cause.CashNotHere, isin)
	case t.inCash:
		h.cash = cashShare(named)
		if h.cash <= reference.AsCash(unit.MaxNominal) {
			h.nominal, _ = finance.NominalFor(h.cash, h.dirty, t.discount())
		}
	}
	if h.nominal <= 0 || h.cash < 0 {
		return h, refuse.Name(cause.AllocatedNothing, isin)
	}
	h.fixed = p.fixedFor(t, h, delivery)
	if !isAllocation && t.IsConfirmed() {
		stays = slices.ContainsFunc(t.positionOn(delivery).holdings, func(held holding) bool { return held.security == s.ID && held.nominal >= h.nominal })
	}
	if stays {
		return h, refuse.None // nothing of it is traded, while another security is replaced
	}
	return h, p.checkTradable(m, s)
}

func (p *Part) checkAllocation(in reference.Instrument, t *Trade, securities int, holdings []holding, isPiece bool) refuse.Refusal {
	if r := p.checkMayAllocate(t); r.Refused() {
		return r
	}
	if most := mostSecurities(in, t.Quantity); securities > most && t.via == message.ViaOrderBook {
		return refuse.Value(cause.TooManySecurities, "", securities, most)
	}
	nominal, cash := totals(holdings)
	switch {
	case isPiece:
		return refuse.None
	case t.inCash && cash != reference.AsCash(t.Quantity):
		return refuse.Value(cause.CashSplit, "", cash, reference.AsCash(t.Quantity))
	case !t.inCash && nominal != t.Quantity:
		return refuse.Value(cause.AllocationTotal, "", nominal, t.Quantity)
	case nominal > unit.MaxNominal || !t.Key.CashFits(in.LastDay(&t.Key, t.delivery), t.level, nominal):
		return refuse.Number(cause.CashTooLarge, nominal)
	}
	for _, h := range holdings {
		if r := p.checkEndCash(&t.Key, t.level, h); r.Refused() && t.Key.Contract == message.BuySellBack { // by its coupons
			return r
		}
	}
	return refuse.None
}

// cashShare is for a trade whose quantity is cash. A share of it may be given in either field.
func cashShare(named message.Holding) unit.Cash { return named.Cash + reference.AsCash(named.Nominal) }

// totals adds up the nominals, and the cash that was given as such.
func totals(holdings []holding) (nominal unit.Nominal, cash unit.Cash) {
	for _, h := range holdings {
		nominal, cash = nominal+h.nominal, cash+h.cash
	}
	return nominal, cash
}

// mostSecurities reads the basket's allocation table. A rulebook without an
// Italian table has the one table for every basket.
func mostSecurities(in reference.Instrument, quantity unit.Nominal) int {
	bands := in.Market.Terms.StandardBands
	if italian := in.Market.Terms.ItalianBands; in.Basket.Bands == message.ItalianBands && len(italian) > 0 {
		bands = italian
	}
	for _, band := range bands {
		if quantity <= band.UpTo {
			return int(band.Securities)
		}
	}
	return maxHoldings
}

// namedHoldings is how events give collateral.
func (p *Part) namedHoldings(t *Trade, holdings []holding) (named []message.Holding) {
	for _, h := range holdings {
		if h.security != 0 {
			named = append(named, message.Holding{ISIN: p.ref.Security(h.security).Terms.ISIN, Nominal: h.nominal, Cash: h.firstCash(p.marketOf(t), t.discount())})
		}
	}
	return named
}
