package trades

import (
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/members"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// setClearingConditions marks a trade that needs a clearing agent's approval, or novation.
func (p *Part) setClearingConditions(t *Trade, m *reference.Market, buyer, seller *members.Firm) {
	for _, f := range []*members.Firm{buyer, seller} {
		switch {
		case p.needsApproval(f, m):
			t.clearing = &clearing{approver: f.Clearer, status: message.StatusAwaitingApproval, deadline: m.CloseAfter(p.k.Now)}
		case m.Terms.Faces.Value == message.FacesSelectInvest && f.Profile.Select == message.SelectInvest:
			t.clearing = &clearing{investor: f.ID, status: message.StatusAwaitingNovation, deadline: preFundingCutOff(m, t.Key.Start)}
		}
	}
}

func (p *Part) needsApproval(f *members.Firm, m *reference.Market) bool {
	return f.Profile.Select == message.SelectFinance && f.Profile.NeedsApproval &&
		(m.Terms.Faces.Value == message.FacesSelectFinance || m.About.Segment != 0 && p.k.Has(rules.SelectHoldsEverywhere))
}

func (t *Trade) awaitsApproval() bool { return t.clearing != nil && t.clearing.approver != 0 }

func (t *Trade) awaitsNovation() bool {
	return read(t.clearing).status == message.StatusAwaitingNovation
}

// isNovated holds for a Select Invest trade that the clearing house has accepted.
func (t *Trade) isNovated() bool {
	return read(t.clearing).investor != 0 && t.clearing.status == message.StatusAccepted
}

func (p *Part) indexClearing(t *Trade) {
	if investor := t.clearing.investor; investor != 0 {
		p.investments[investor] = append(p.investments[investor], t.Number)
	}
	p.setClearingTimers(t)
}

func (p *Part) setClearingTimers(t *Trade) {
	c := t.clearing
	if c.approver != 0 {
		p.setTimer(t, c.deadline, kernel.ApprovalDue)
	}
	if c.investor != 0 {
		begins, _ := p.marketOf(t).DayOf(t.Key.Start)
		p.setTimer(t, begins, kernel.AutoReleaseBegins) // for a firm that releases in time order
		p.setTimer(t, c.choiceEnds(), kernel.AutoReleaseBegins)
		p.setTimer(t, c.deadline, kernel.NovationDue)
	}
}

func (p *Part) announceClearingConditions(t *Trade) {
	p.setStatus(t, t.clearing.status)
	if !t.awaitsApproval() {
		return
	}
	client, side := p.members.Firm(t.Buyer), message.Bid
	if !p.needsApproval(client, p.marketOf(t)) {
		client, side = p.members.Firm(t.Seller), message.Offer
	}
	p.k.Emit(kernel.ToFirm(t.clearing.approver), &message.ApprovalWanted{
		Trade: t.Number, Client: client.Name,
		Leg: message.Leg{Book: p.ref.NameOf(&t.Key), Side: side, Quoted: message.AtRate(unit.Rate(t.level)), Quantity: t.Quantity},
	})
}

func (p *Part) setStatus(t *Trade, status message.Status) {
	write(&t.clearing).status = status
	p.tellParties(t, &message.ClearingStatus{Trade: t.Number, Status: status})
}

// Approve takes a clearing agent's answer on its client's trade.
func (p *Part) Approve(f *members.Firm, c *message.Approve) refuse.Refusal {
	t := p.table.find(c.Trade)
	if t == nil || read(t.clearing).approver != f.ID {
		return refuse.Number(cause.NotTheAgent, c.Trade)
	}
	m := p.marketOf(t)
	p.ref.Cite(m)
	r := p.members.CheckSoftware(m)
	if c.Accept {
		r = refuse.First(r, p.checkMayConclude(t, f))
	}
	if r.Refused() {
		return r
	}
	p.k.Emit(kernel.ToFirm(f.ID), &message.ApprovalGiven{Approve: *c})
	if !c.Accept {
		p.void(p.legsOf(t), message.EndNotApproved)
		return refuse.None
	}
	t.clearing.approver = 0
	p.setStatus(t, message.StatusApproved)
	p.confirmIfReady(t)
	return refuse.None
}

// checkMayConclude holds an approval to the conditions for a new trade, since it
// is what concludes one.
func (p *Part) checkMayConclude(t *Trade, agent *members.Firm) refuse.Refusal {
	in := p.ref.InstrumentOf(&t.Key)
	r := refuse.First(in.Market.CheckTrading(p.k.Now), p.ref.CheckCutOff(in.Market, t.delivery), in.CheckNotHalted(), p.checkStillTrades(in, t.holdings()))
	r = refuse.First(r, p.checkStanding(t, agent), p.checkStillOpen(t))
	if p.k.Has(rules.StandingHoldsAtEachStep) {
		r = refuse.First(r, p.members.CheckNotStopped(agent, in.Market))
	}
	return r
}

// AnswerClearing records what the clearing house said of a trade.
func (p *Part) AnswerClearing(c *message.AnswerClearing, end EndOrders) refuse.Refusal {
	t, r := p.find(c.Trade)
	if r.Refused() {
		return r
	}
	switch status := read(t.clearing).status; {
	case p.marketOf(t).Bilateral:
		return refuse.Name(cause.NoFunction, "clearing")
	case status == message.StatusAccepted, c.Accept && (!t.IsConfirmed() || status == message.StatusAwaitingNovation):
		return refuse.Number(cause.NotAwaiting, c.Trade)
	case c.Accept:
		p.setStatus(t, message.StatusAccepted)
	default:
		return p.rejectForClearing(t, end)
	}
	return refuse.None
}
