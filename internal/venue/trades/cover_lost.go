package trades

import (
	"slices"

	"github.com/tenor/tenor/internal/venue/members"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
)

// This file ends the borrowings whose cover has gone.

// loan is a Select Invest firm's, as it was before something that it could not refuse.
type loan struct {
	firm  *members.Firm
	key   reference.Key
	trade message.TradeNumber
	lending
}

func (p *Part) loansAmong(trades ...*Trade) (loans []loan) {
	for _, t := range trades {
		if f := p.members.Firm(t.Buyer); p.k.Has(rules.SelectHoldsEverywhere) && p.needsCover(f, &t.Key) {
			loans = append(loans, loan{f, t.Key, t.Number, p.lendingIn(f, t)})
		}
	}
	return loans
}

// endUncovered follows the loss of some loans, or of part of them, and ends the
// borrowings that they alone covered, newest first. One that awaits its release is left to that.
func (p *Part) endUncovered(loans []loan) {
	counted := func(t *Trade, isLoan bool) bool { return isLoan || !t.awaitsNovation() }
	for _, l := range loans {
		if t := p.table.find(l.trade); t != nil && t.Stage != Reversed && p.lendingIn(l.firm, t).includes(l.lending) {
			continue
		}
		for _, t := range slices.Backward(p.nettedWith(l.firm, &l.key)) {
			if t.Stage == Gone || t.Seller != l.firm.ID || t.awaitsNovation() {
				continue
			}
			day := p.shortfall(l.firm, &t.Key, counted, nil, lending{}, max(l.start, t.Key.Start), min(l.end, p.lastDayOf(t)))
			if m := p.marketOf(t); day != 0 && !p.hasSettled(t) {
				p.void(p.boundTo(t), message.EndUncovered)
			} else if end := max(day, m.NextBusinessDay(p.today(t))); day != 0 && end < p.lastDayOf(t) {
				p.change(t, &revision{end: end, effective: p.today(t)}, message.ByLostCover)
			}
		}
	}
}
