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
	if r = p.checkMayNovate(t, f); r.Refused() {
		return r
	}
	if t.Buyer == f.ID {
		r = p.members.DrawFunds(f, p.marketOf(t), reference.AsCash(t.Quantity))
	} else {
		r = p.checkMayRelease(f, t)
	}
	if !r.Refused() {
		p.setStatus(t, message.StatusReleased)
	}
	return r
}
