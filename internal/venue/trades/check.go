package trades

import (
	"slices"

	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/members"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/risk"
	"github.com/tenor/tenor/unit"
)

type lineKey struct {
	low, high risk.Firm
	scope     risk.Scope
}

// Check audits what is always true of the part.
func (p *Part) Check(a *kernel.Audit) {
	live := p.table.all()
	a.That(len(live) == p.table.live, "the table holds the %d trades that it counts", uint64(p.table.live))
	var before message.TradeNumber
	for _, t := range live {
		number := uint64(t.Number)
		a.That(before < t.Number && t.Number <= p.last && p.table.find(t.Number) == t, "trade %d is found by its number", number)
		a.That(t.Stage != Gone, "trade %d, which is live, has a stage", number)
		a.That(t.Stage != Matched || !p.areReady(p.legsOf(t)), "trade %d, which is not confirmed, waits for something", number)
		a.That(!t.IsConfirmed() || p.isReady(t), "trade %d, which is confirmed, waits for nothing", number)
		a.That(t.Key.Index == 0 || isListed(p.variables, t), "variable repo %d is listed for its fixings", number)
		investor := read(t.clearing).investor
		a.That(investor == 0 || isListed(p.investments[investor], t), "trade %d is listed for its Select Invest party", number)
		before = t.Number
	}
	for _, r := range p.reviews.All() {
		a.That(r.IsConcluded() || p.table.find(r.Trade) != nil, "trade %d, which is under review, is live", uint64(r.Trade))
	}
	p.checkCredit(a, live)
}

func isListed(sorted []message.TradeNumber, t *Trade) bool {
	_, found := slices.BinarySearch(sorted, t.Number)
	return found
}

func (p *Part) checkCredit(a *kernel.Audit, live []*Trade) {
	used := map[lineKey]unit.Volume{}
	for _, t := range live {
		m := p.marketOf(t)
		if a.That(t.usesCredit == (t.needsCredit(m) && p.k.Now < t.ends), "trade %d uses credit just while it should", uint64(t.Number)) && t.usesCredit {
			cover := members.CoverOf(m)
			for _, scope := range []risk.Scope{cover.Market, cover.Currency} {
				key := lineKey{risk.Firm(min(t.Buyer, t.Seller)), risk.Firm(max(t.Buyer, t.Seller)), scope}
				used[key] = used[key].Add(t.Quantity)
			}
		}
	}
	for _, line := range p.members.CreditLines() {
		key := lineKey{line.Low, line.High, line.Scope}
		a.That(line.Used == used[key], "the credit that firm %d has used equals its live trades", uint64(line.Low))
		delete(used, key)
	}
	a.That(len(used) == 0, "each of %d more pairs of firms that have live trades has a line", uint64(len(used)))
}
