package venue

import (
	"cmp"
	"slices"
	"time"

	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// autoReleaseWindow is the time before the pre-funding cut-off in which a firm no longer chooses.
const autoReleaseWindow = 10 * time.Minute

func (m *market) preFundingCutOff(start unit.Date) unit.Time {
	return m.zone.Instant(start, m.terms.CutOff.Value)
}

// checkCutOff refuses a Select Invest trade that could no longer be novated.
func (v *Venue) checkCutOff(b *orderBook) refusal {
	if cutOff := b.market.preFundingCutOff(b.key.start); b.market.terms.Faces.Value == message.FacesSelectInvest && v.now >= cutOff {
		return refuseValue(message.CauseCutOffPassed, "", v.now, cutOff)
	}
	return done
}

// investmentsOf returns a Select Invest firm's live trades in a market, oldest first.
func (v *Venue) investmentsOf(f *firm, m *market) []*trade {
	f.investments = slices.DeleteFunc(f.investments, func(number message.TradeNumber) bool { return v.trades.ledger[number] == nil })
	return slices.DeleteFunc(v.liveTrades(f.investments), func(t *trade) bool { return t.key.market != m.id })
}

// checkNetBorrowing lets a Select Invest firm take cash only on days on which it
// has lent as much against the same basket.
func (v *Venue) checkNetBorrowing(b *orderBook, seller *firm, quantity unit.Nominal) refusal {
	if b.market.terms.Faces.Value != message.FacesSelectInvest || seller.profile.Select != message.SelectInvest {
		return done
	}
	type step struct {
		date unit.Date
		lent unit.Nominal
	}
	steps := []step{{b.key.start, -quantity}, {b.last, quantity}}
	for _, t := range v.investmentsOf(seller, b.market) {
		if lent := t.quantity; t.key.instrumentID == b.key.instrumentID {
			if t.seller == seller.id {
				lent = -lent
			}
			steps = append(steps, step{t.key.start, lent}, step{v.lastDayOf(t), -lent})
		}
	}
	slices.SortFunc(steps, func(a, b step) int { return cmp.Or(cmp.Compare(a.date, b.date), cmp.Compare(b.lent, a.lent)) })
	var net unit.Nominal
	for _, s := range steps {
		if net += s.lent; net < 0 && s.date >= b.key.start && s.date < b.last {
			return refuseNumber(message.CauseNetBorrowing, s.date)
		}
	}
	return done
}

func (v *Venue) setFunds(f *firm, c *message.SetFunds) refusal {
	m, r := v.market(c.Market)
	switch {
	case refused(r):
		return r
	case f.seatIn(m) == nil:
		return refuseOf(message.CauseNotInMarket, m.name)
	case m.terms.Faces.Value != message.FacesSelectInvest:
		return refuseOf(message.CauseNoFunction, "novation")
	case c.Cash < 0:
		return refuseOf(message.CauseMustBePositive, "cash")
	}
	s := f.seatIn(m)
	s.funds, s.fundsDay = c.Cash, m.today(v.now)
	v.emit(toFirm(f), &message.FundsSet{SetFunds: *c})
	v.releaseFunded(f, m)
	return done
}

func (v *Venue) release(f *firm, c *message.Release) refusal {
	t, r := v.tradeOf(f, c.Trade)
	if refused(r) {
		return r
	}
	if t.more == nil || t.more.investor != f.id || !v.awaitsRelease(t) {
		return refuseNumber(message.CauseNotAwaiting, c.Trade)
	}
	if last := t.more.deadline.Add(-autoReleaseWindow); v.now >= last {
		return refuseValue(message.CauseCutOffPassed, "", v.now, last)
	}
	return v.releaseIfFunded(f, t)
}

// awaitsRelease holds on the start date, when the cash must be there.
func (v *Venue) awaitsRelease(t *trade) bool {
	return t.more.status == message.StatusAwaitingNovation && t.key.start == v.marketOf(t).today(v.now) && v.now < t.more.deadline
}

// releaseFunded sends for novation what a firm's standing choice and its funds allow.
func (v *Venue) releaseFunded(f *firm, m *market) {
	waiting := slices.DeleteFunc(v.investmentsOf(f, m), func(t *trade) bool { return !v.awaitsRelease(t) })
	switch f.profile.Novation {
	case message.InTimeOrder:
		for _, t := range waiting {
			if refused(v.releaseIfFunded(f, t)) {
				return
			}
		}
	case message.AutoRelease:
		slices.SortStableFunc(waiting, func(a, b *trade) int { return cmp.Compare(b.quantity, a.quantity) })
		for _, t := range waiting {
			if v.now >= t.more.deadline.Add(-autoReleaseWindow) {
				v.releaseIfFunded(f, t) // one that is too large leaves room for smaller ones
			}
		}
	case message.ByChoice:
	}
}

func (v *Venue) releaseIfFunded(f *firm, t *trade) refusal {
	m := v.marketOf(t)
	if s, needed := f.seatIn(m), cashOf(t.quantity); t.buyer == f.id {
		var ready unit.Cash
		if s.fundsDay == m.today(v.now) {
			ready = s.funds
		}
		if needed > ready {
			return refuseValue(message.CauseNotFunded, "", needed, ready)
		}
		s.funds -= needed
	}
	v.setStatus(t, message.StatusReleased)
	return done
}
