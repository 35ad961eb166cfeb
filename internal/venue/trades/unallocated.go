package trades

import (
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// This file keeps a trade that waits for its collateral from trapping either party.

func (t *Trade) awaitsAllocation() bool { return t.allocateBy != 0 && t.collateral == nil }

// takesNotice does not wait for a seller who is bound already.
func (p *Part) takesNotice(t *Trade) bool {
	return t.IsConfirmed() || t.awaitsAllocation() && p.isBinding(t) && p.k.Has(rules.NothingWaitsInVain)
}

// closeUnallocated gives an open repo its end.
func (p *Part) closeUnallocated(t *Trade, end, effective unit.Date) refuse.Refusal {
	if r := p.checkNewEnd(t, end); r.Refused() {
		return r
	}
	t.Key.End = end
	p.forgetRecent()
	p.moveEnd(t)
	p.tellParties(t, p.changeToMatch(t, message.ByNotice, effective))
	return refuse.None
}

// CheckContents refuses to take from a basket the last security that some seller could allocate.
func (p *Part) CheckContents(b *reference.Basket, securities []reference.SecurityID) refuse.Refusal {
	if !p.k.Has(rules.NothingWaitsInVain) {
		return refuse.None
	}
	for _, t := range p.table.inOrder(func(t *Trade) bool { return t.Key.Basket == b.ID && t.awaitsAllocation() }) {
		if p.canAllocate(t, b.Securities...) && !p.canAllocate(t, securities...) {
			return refuse.Number(cause.LeavesNothingToAllocate, t.Number)
		}
	}
	return refuse.None
}

// canAllocate reports whether any of some securities would serve for a trade.
func (p *Part) canAllocate(t *Trade, securities ...reference.SecurityID) bool {
	m := p.marketOf(t)
	return p.canDeliver(m, securities, t.delivery, soonestEnd(m, &t.Key, t.delivery))
}

func (p *Part) waitsFor(t *Trade, s *reference.Security) bool {
	return t.awaitsAllocation() && p.ref.InstrumentOf(&t.Key).Basket.Holds(s) && p.canAllocate(t, s.ID)
}

// WaitingFor returns the trades whose sellers have yet to allocate, and could allocate a security, which may be nil.
func (p *Part) WaitingFor(s *reference.Security) []*Trade {
	if s == nil {
		return nil
	}
	return p.table.inOrder(func(t *Trade) bool { return p.waitsFor(t, s) })
}

// AlertToLoss tells the parties of those trades that were WaitingFor a security, and can no longer have it.
func (p *Part) AlertToLoss(s *reference.Security, waiting []*Trade) {
	for _, t := range waiting {
		if !p.waitsFor(t, s) {
			p.alertToSecurity(t, s)
		}
	}
}
