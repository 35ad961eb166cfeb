package trades

import (
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// This file lets a loan extend itself.

// extendsAt is the start of the day on which only a loan's extension days remain.
func (p *Part) extendsAt(t *Trade) unit.Time {
	begins, _ := p.marketOf(t).DayOf(t.Key.End - unit.Date(t.Key.ExtendDays))
	return begins
}

// extendIfDue starts a loan's term afresh.
func (p *Part) extendIfDue(t *Trade) {
	if !t.IsConfirmed() || t.history.lastExtension || p.k.Now < p.extendsAt(t) {
		return
	}
	today := p.today(t)
	end := p.marketOf(t).Days.Following(today + t.history.termDays)
	n := &revision{end: end, effective: today}
	if end > t.Key.End && end < reference.LastKnownDay && end <= p.latestEnd(t) && t.stepsFit(end, t.Quantity) && p.mayExtend(t, n) {
		p.change(t, n, message.ByExtension)
	}
}
