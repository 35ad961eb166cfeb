package venue

import (
	"cmp"
	"slices"
	"time"

	"github.com/tenor/tenor/internal/encoding/cause"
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
		return refuseValue(cause.CutOffPassed, "", v.now, cutOff)
	}
	return done
}

// investmentsOf returns a Select Invest firm's live trades in a market, oldest first.
func (v *Venue) investmentsOf(f *firm, m *market) []*trade {
	f.investments = slices.DeleteFunc(f.investments, func(number message.TradeNumber) bool { return v.trades.find(number) == nil })
	return slices.DeleteFunc(v.liveTrades(f.investments), func(t *trade) bool { return t.key.market != m.id })
}

// checkNetBorrowing lets a Select Invest firm take cash only on days on which it
// has lent as much against the same basket.
func (v *Venue) checkNetBorrowing(b *orderBook, seller *firm, quantity unit.Nominal) refusal {
	if b.market.terms.Faces.Value != message.FacesSelectInvest || seller.profile.Select != message.SelectInvest {
		return done
	}
	return v.checkCovered(seller, &b.key, quantity, v.investmentsOf(seller, b.market))
}

// checkCovered refuses cash taken for a term unless some of a firm's trades lend
// as much, net, on each of its days.
func (v *Venue) checkCovered(f *firm, key *bookKey, taken unit.Nominal, trades []*trade) refusal {
	type step struct {
		date unit.Date
		lent unit.Nominal
	}
	end := v.instrumentOf(key).lastDay(key, key.start)
	steps := []step{{key.start, -taken}, {end, taken}}
	for _, t := range trades {
		if lent := t.quantity; t.key.instrumentID == key.instrumentID {
			if t.seller == f.id {
				lent = -lent
			}
			steps = append(steps, step{t.key.start, lent}, step{v.lastDayOf(t), -lent})
		}
	}
	slices.SortFunc(steps, func(a, b step) int { return cmp.Or(cmp.Compare(a.date, b.date), cmp.Compare(b.lent, a.lent)) })
	var net unit.Nominal
	for _, s := range steps {
		if net += s.lent; net < 0 && s.date >= key.start && s.date < end {
			return refuseNumber(cause.NetBorrowing, s.date)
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
		return refuseOf(cause.NotInMarket, m.name)
	case m.terms.Faces.Value != message.FacesSelectInvest:
		return refuseOf(cause.NoFunction, "novation")
	case c.Cash < 0:
		return refuseOf(cause.MustBePositive, "cash")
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
	m := v.marketOf(t)
	switch {
	case t.more == nil || t.more.investor != f.id || t.more.status != message.StatusAwaitingNovation:
		return refuseNumber(cause.NotAwaiting, c.Trade)
	case m.today(v.now) < t.key.start:
		return refuseNumber(cause.ReleaseTooEarly, t.key.start)
	case v.now >= t.choiceEnds():
		return refuseValue(cause.CutOffPassed, "", v.now, t.choiceEnds())
	}
	if r = v.releaseIfReady(f, t); !refused(r) {
		v.releaseFunded(f, m) // it may have stood in the way of others
	}
	return r
}

func (t *trade) choiceEnds() unit.Time { return t.more.deadline.Add(-autoReleaseWindow) }

// awaitsRelease holds on the start date, when the cash must be there.
func (v *Venue) awaitsRelease(t *trade) bool {
	return t.more.status == message.StatusAwaitingNovation && t.key.start == v.marketOf(t).today(v.now) && v.now < t.more.deadline
}

// releaseFunded sends for novation what a firm's standing choice and its funds
// allow. The second round is for cash taken against a loan that the first released.
func (v *Venue) releaseFunded(f *firm, m *market) {
	for range 2 {
		for _, t := range v.releaseQueue(f, m) {
			// Under auto-release, one that is too large leaves room for smaller ones.
			if r := v.releaseIfReady(f, t); r.why.cause == cause.NotFunded && f.profile.Novation == message.InTimeOrder {
				break
			}
		}
	}
}

// releaseQueue returns the trades that the venue now tries to release by itself, in order.
func (v *Venue) releaseQueue(f *firm, m *market) []*trade {
	mode := f.profile.Novation
	queue := slices.DeleteFunc(v.investmentsOf(f, m), func(t *trade) bool {
		return !v.awaitsRelease(t) || mode == message.ByChoice || mode == message.AutoRelease && v.now < t.choiceEnds()
	})
	if mode == message.AutoRelease {
		slices.SortStableFunc(queue, func(a, b *trade) int { return cmp.Compare(b.quantity, a.quantity) })
	}
	return queue
}

func (v *Venue) releaseIfReady(f *firm, t *trade) (r refusal) {
	if t.buyer == f.id {
		r = v.drawFunds(f, t)
	} else {
		r = v.checkStillCovered(f, t)
	}
	if !refused(r) {
		v.setStatus(t, message.StatusReleased)
	}
	return r
}

func (v *Venue) drawFunds(f *firm, t *trade) refusal {
	m := v.marketOf(t)
	s, needed := f.seatIn(m), asCash(t.quantity)
	var ready unit.Cash
	if s.fundsDay == m.today(v.now) {
		ready = s.funds
	}
	if needed > ready {
		return refuseValue(cause.NotFunded, "", needed, ready)
	}
	s.funds -= needed
	return done
}

// checkStillCovered keeps a firm from borrowing net because the loan that covered
// a trade is cancelled or goes unfunded. It counts what has been released, and
// loans that start on a later day.
func (v *Venue) checkStillCovered(f *firm, t *trade) refusal {
	counted := slices.DeleteFunc(v.investmentsOf(f, v.marketOf(t)), func(o *trade) bool {
		return o.more.status == message.StatusAwaitingNovation && (o.seller == f.id || o.key.start <= t.key.start)
	})
	return v.checkCovered(f, &t.key, t.quantity, counted)
}
