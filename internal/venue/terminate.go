package venue

import (
	"strings"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/internal/zone"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

func (v *Venue) terminate(f *firm, c *message.Terminate) refusal {
	t, r := v.tradeOf(f, c.Trade)
	if refused(r) {
		return r
	}
	m := v.marketOf(t)
	today := max(m.today(v.now), t.key.start)
	switch {
	case !t.confirmed:
		return refuseNumber(cause.NotConfirmed, c.Trade)
	case t.isInReversal():
		return refuseNumber(cause.AlreadyReversed, c.Trade)
	case t.key.extendDays != 0 && !t.more.lastExtension && c.End == 0:
		t.more.lastExtension = true
		v.changeTrade(t, &revision{effective: today}, message.ByNotice)
		return done
	case !t.key.openEnded:
		return refuseNumber(cause.NotOpenEnded, c.Trade)
	}
	earliest := min(max(v.endAfterNotice(t), m.nextBusinessDay(t.key.start), m.calendar.days.Following(t.collateralSince())), v.lastDayOf(t))
	end := c.End
	if end == 0 {
		end = earliest
	}
	switch {
	case t.key.end != 0 && end >= t.key.end:
		return refuseNumber(cause.NotOpenEnded, c.Trade)
	case end < earliest:
		return refuseValue(cause.NoticeTooShort, "", end, earliest)
	case end > earliest && m.offers(message.CanModify):
		return refuseValue(cause.EndNeedsConsent, "", end, earliest)
	}
	n, r := v.revise(t, &message.Change{End: end}, today, nil)
	if !refused(r) {
		v.changeTrade(t, n, message.ByNotice)
	}
	return r
}

// endAfterNotice returns the first day on which a notice given now can end a
// trade: the latest that any of its securities needs.
func (v *Venue) endAfterNotice(t *trade) (end unit.Date) {
	m := v.marketOf(t)
	for _, h := range t.holdings() {
		var terms message.Security
		if h.security != 0 {
			terms = v.securities[h.security-1].terms
		}
		notice, local := m.noticeFor(&terms)
		day := local.Date(v.now)
		if v.now > local.Instant(day, notice.Deadline) {
			day++
		}
		days := m.calendar.days
		end = max(end, days.AddBusinessDays(days.Following(day), int(notice.Days)))
	}
	return max(end, m.calendar.days.Following(m.today(v.now)))
}

// noticeFor falls back on one business day's notice, given at any time.
func (m *market) noticeFor(security *message.Security) (message.Notice, zone.Zone) {
	for i, notice := range m.terms.Notices {
		if notice.Issuer.Or(security.Issuer) == security.Issuer && (!notice.USISIN || strings.HasPrefix(string(security.ISIN), "US")) {
			return notice, m.noticeZones[i]
		}
	}
	return message.Notice{Deadline: 24 * 60, Days: 1}, m.zone
}

// extendsAt is the start of the day on which only a loan's extension days remain.
func (v *Venue) extendsAt(t *trade) unit.Time {
	begins, _ := v.marketOf(t).dayOf(t.key.end - unit.Date(t.key.extendDays))
	return begins
}

// extendIfDue starts a loan's term afresh.
func (v *Venue) extendIfDue(t *trade) {
	if !t.confirmed || t.more.lastExtension || v.now < v.extendsAt(t) {
		return
	}
	m := v.marketOf(t)
	today := m.today(v.now)
	end := m.calendar.days.Following(today + t.more.termDays)
	if end > t.key.end && end < lastKnownDay && v.stepsFit(t, end, t.quantity) {
		v.changeTrade(t, &revision{end: end, effective: today}, message.ByExtension)
	}
}
