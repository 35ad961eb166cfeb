package trades

import (
	"cmp"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/members"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// Terminate gives notice on an open repo, or stops a loan from extending.
func (p *Part) Terminate(f *members.Firm, c *message.Terminate) refuse.Refusal {
	t, r := p.findFor(f, c.Trade)
	if r.Refused() {
		return r
	}
	m, today := p.marketOf(t), p.todayOrStart(t)
	switch {
	case !p.takesNotice(t):
		return refuse.Number(cause.NotConfirmed, c.Trade)
	case t.isInReversal():
		return refuse.Number(cause.AlreadyReversed, c.Trade)
	case t.Key.ExtendDays != 0 && !t.history.lastExtension && c.End == 0:
		t.history.lastExtension = true
		p.change(t, &revision{effective: today}, message.ByNotice)
		return refuse.None
	case !t.Key.OpenEnded:
		return refuse.Number(cause.NotOpenEnded, c.Trade)
	case t.Key.End != 0 && t.Key.End == read(t.history).operatorsEnd:
		return refuse.Number(cause.EndSetByOperator, c.Trade)
	}
	earliest := min(max(p.endAfterNotice(t), m.NextBusinessDay(t.Key.Start), m.Days.Following(t.collateralSince())), p.lastDayOf(t))
	end := cmp.Or(c.End, earliest)
	switch {
	case t.Key.End != 0 && end >= t.Key.End:
		return refuse.Number(cause.NotOpenEnded, c.Trade)
	case end < earliest:
		return refuse.Value(cause.NoticeTooShort, "", end, earliest)
	case end > earliest && m.Offers(message.CanModify):
		return refuse.Value(cause.EndNeedsConsent, "", end, earliest)
	case !t.IsConfirmed():
		return p.closeUnallocated(t, end, today)
	}
	n, r := p.revise(t, &message.Change{End: end}, today, nil)
	if !r.Refused() {
		p.change(t, n, message.ByNotice)
	}
	return r
}

// endAfterNotice returns the first day on which a notice given now can end a
// trade: the latest that any of its securities needs.
func (p *Part) endAfterNotice(t *Trade) (end unit.Date) {
	m, holdings := p.marketOf(t), t.holdings()
	if t.awaitsAllocation() {
		holdings = []holding{t.whole()}
	}
	for _, h := range holdings {
		var terms message.Security
		if h.security != 0 {
			terms = p.ref.Security(h.security).Terms
		}
		notice, local := m.NoticeFor(&terms)
		day := local.Date(p.k.Now)
		if p.k.Now > local.Instant(day, notice.Deadline) {
			day++
		}
		end = max(end, m.Days.AddBusinessDays(m.Days.Following(day), int(notice.Days)))
	}
	return max(end, p.ref.SoonestDelivery(m))
}
