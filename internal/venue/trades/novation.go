package trades

import (
	"cmp"
	"slices"
	"time"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/members"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// autoReleaseWindow is the time before the pre-funding cut-off in which a firm no longer chooses.
const autoReleaseWindow = 10 * time.Minute

func preFundingCutOff(m *reference.Market, start unit.Date) unit.Time {
	return m.Zone.Instant(start, m.Terms.CutOff.Value)
}

func (c *clearing) choiceEnds() unit.Time { return c.deadline.Add(-autoReleaseWindow) }

// checkCutOff refuses a Select Invest trade that could no longer be novated.
func (p *Part) checkCutOff(b *reference.Book) refuse.Refusal {
	if b.Market.Terms.Faces.Value != message.FacesSelectInvest {
		return refuse.None
	}
	if cutOff := preFundingCutOff(b.Market, b.Key.Start); p.k.Now >= cutOff {
		return refuse.Value(cause.CutOffPassed, "", p.k.Now, cutOff)
	}
	return refuse.None
}

// investmentsOf returns a Select Invest firm's live trades in a market, oldest first.
func (p *Part) investmentsOf(f *members.Firm, m *reference.Market) []*Trade {
	p.investments[f.ID] = p.withoutGone(p.investments[f.ID])
	return slices.DeleteFunc(p.stillLive(p.investments[f.ID]), func(t *Trade) bool { return t.Key.Market != m.ID })
}

// checkNetBorrowing lets a Select Invest firm take cash only on days on which it
// has lent as much against the same basket.
func (p *Part) checkNetBorrowing(b *reference.Book, seller *members.Firm, quantity unit.Nominal) refuse.Refusal {
	if b.Market.Terms.Faces.Value != message.FacesSelectInvest || seller.Profile.Select != message.SelectInvest {
		return refuse.None
	}
	return p.checkCovered(seller, &b.Key, quantity, p.investmentsOf(seller, b.Market))
}

// checkCovered refuses cash taken for a term unless some of a firm's trades lend
// as much, net, on each of its days.
func (p *Part) checkCovered(f *members.Firm, key *reference.Key, taken unit.Nominal, trades []*Trade) refuse.Refusal {
	type step struct {
		date unit.Date
		lent unit.Nominal
	}
	end := p.ref.InstrumentOf(key).LastDay(key, key.Start)
	steps := []step{{key.Start, -taken}, {end, taken}}
	for _, t := range trades {
		if lent := t.Quantity; t.Key.InstrumentID == key.InstrumentID {
			if t.Seller == f.ID {
				lent = -lent
			}
			steps = append(steps, step{t.Key.Start, lent}, step{p.lastDayOf(t), -lent})
		}
	}
	slices.SortFunc(steps, func(a, b step) int { return cmp.Or(cmp.Compare(a.date, b.date), cmp.Compare(b.lent, a.lent)) })
	var net unit.Nominal
	for _, s := range steps {
		net += s.lent
		if net < 0 && s.date >= key.Start && s.date < end {
			return refuse.Number(cause.NetBorrowing, s.date)
		}
	}
	return refuse.None
}

// SetFunds records a Select Invest firm's cash, and releases the trades that it funds.
func (p *Part) SetFunds(f *members.Firm, c *message.SetFunds) refuse.Refusal {
	m, r := p.members.SetFunds(f, c)
	if !r.Refused() {
		p.releaseFunded(f, m)
	}
	return r
}

// Release sends the trade that a Select Invest firm chooses for novation.
func (p *Part) Release(f *members.Firm, c *message.Release) refuse.Refusal {
	t, r := p.findFor(f, c.Trade)
	if r.Refused() {
		return r
	}
	switch way := read(t.clearing); {
	case way.investor != f.ID || way.status != message.StatusAwaitingNovation:
		return refuse.Number(cause.NotAwaiting, c.Trade)
	case p.today(t) < t.Key.Start:
		return refuse.Number(cause.ReleaseTooEarly, t.Key.Start)
	case p.k.Now >= way.choiceEnds():
		return refuse.Value(cause.CutOffPassed, "", p.k.Now, way.choiceEnds())
	}
	if r = p.releaseIfReady(f, t); !r.Refused() {
		p.releaseFunded(f, p.marketOf(t)) // it may have stood in the way of others
	}
	return r
}

// awaitsRelease holds on the start date, when the cash must be there.
func (p *Part) awaitsRelease(t *Trade) bool {
	return t.clearing.status == message.StatusAwaitingNovation && t.Key.Start == p.today(t) && p.k.Now < t.clearing.deadline
}

// releaseFunded sends for novation what a firm's standing choice and its funds
// allow. The second round is for cash taken against a loan that the first released.
func (p *Part) releaseFunded(f *members.Firm, m *reference.Market) {
	for range 2 {
		for _, t := range p.releaseQueue(f, m) {
			// Under auto-release, one that is too large leaves room for smaller ones.
			if r := p.releaseIfReady(f, t); r.Cause() == cause.NotFunded && f.Profile.Novation == message.InTimeOrder {
				break
			}
		}
	}
}

// releaseQueue returns the trades that the venue now tries to release by itself, in order.
func (p *Part) releaseQueue(f *members.Firm, m *reference.Market) []*Trade {
	mode := f.Profile.Novation
	queue := slices.DeleteFunc(p.investmentsOf(f, m), func(t *Trade) bool {
		return !p.awaitsRelease(t) || mode == message.ByChoice || mode == message.AutoRelease && p.k.Now < t.clearing.choiceEnds()
	})
	if mode == message.AutoRelease {
		slices.SortStableFunc(queue, func(a, b *Trade) int { return cmp.Compare(b.Quantity, a.Quantity) })
	}
	return queue
}

func (p *Part) releaseIfReady(f *members.Firm, t *Trade) (r refuse.Refusal) {
	if t.Buyer == f.ID {
		r = p.members.DrawFunds(f, p.marketOf(t), reference.AsCash(t.Quantity))
	} else {
		r = p.checkStillCovered(f, t)
	}
	if !r.Refused() {
		p.setStatus(t, message.StatusReleased)
	}
	return r
}

// checkStillCovered keeps a firm from borrowing net because the loan that covered
// a trade is cancelled or goes unfunded. It counts what has been released, and
// loans that start on a later day.
func (p *Part) checkStillCovered(f *members.Firm, t *Trade) refuse.Refusal {
	counted := slices.DeleteFunc(p.investmentsOf(f, p.marketOf(t)), func(o *Trade) bool {
		return o.clearing.status == message.StatusAwaitingNovation && (o.Seller == f.ID || o.Key.Start <= t.Key.Start)
	})
	return p.checkCovered(f, &t.Key, t.Quantity, counted)
}
