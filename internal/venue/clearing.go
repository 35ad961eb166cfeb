package venue

import (
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/message"
)

// setClearingConditions marks a trade that needs a clearing agent's approval, or novation.
func (v *Venue) setClearingConditions(t *trade, m *market, buyer, seller *firm) {
	for _, f := range []*firm{buyer, seller} {
		switch faces := m.terms.Faces.Value; {
		case faces == message.FacesSelectFinance && f.profile.Select == message.SelectFinance && f.profile.NeedsApproval:
			d := t.details()
			d.approver, d.status, d.deadline = f.clearer, message.StatusAwaitingApproval, m.hoursAfter(v.now).closes
		case faces == message.FacesSelectInvest && f.profile.Select == message.SelectInvest:
			d := t.details()
			d.investor, d.status, d.deadline = f.id, message.StatusAwaitingNovation, m.preFundingCutOff(t.key.start)
		}
	}
}

func (v *Venue) indexClearingConditions(t *trade) {
	d, number := t.more, uint64(t.number)
	if d.approver != 0 {
		v.setTimer(d.deadline, approvalDue, number)
	}
	if d.investor != 0 {
		f := v.firms[d.investor-1]
		f.investments = append(f.investments, t.number)
		begins, _ := v.marketOf(t).dayOf(t.key.start)
		v.setTimer(begins, autoReleaseBegins, number) // for a firm that releases in time order
		v.setTimer(t.choiceEnds(), autoReleaseBegins, number)
		v.setTimer(d.deadline, novationDue, number)
	}
}

func (v *Venue) announceClearingConditions(t *trade) {
	if t.more.status != 0 {
		v.setStatus(t, t.more.status)
	}
	if t.more.approver != 0 {
		client, side := v.firms[t.buyer-1], message.Bid
		if client.profile.Select != message.SelectFinance {
			client, side = v.firms[t.seller-1], message.Offer
		}
		wanted := message.ApprovalWanted{Trade: t.number, Client: client.name}
		wanted.Leg, _ = v.namedLegs([]leg{{t.key, side, message.Some(t.level), t.quantity}}, false)
		v.emit(Audience{First: t.more.approver}, &wanted)
	}
}

func (v *Venue) setStatus(t *trade, status message.Status) {
	t.details().status = status
	v.emit(v.toParties(t, 0), &message.ClearingStatus{Trade: t.number, Status: status})
}

func (v *Venue) approve(f *firm, c *message.Approve) refusal {
	t := v.trades.find(c.Trade)
	if t == nil || t.more == nil || t.more.approver != f.id {
		return refuseNumber(cause.NotTheAgent, c.Trade)
	}
	m := v.marketOf(t)
	v.cites = m.terms.Text.Value
	r := v.checkSoftware(m)
	if c.Accept {
		r = first(r, v.checkMayConclude(t, f))
	}
	if refused(r) {
		return r
	}
	v.emit(toFirm(f), &message.ApprovalGiven{Approve: *c})
	if !c.Accept {
		v.void(v.legsOf(t), message.EndNotApproved)
		return done
	}
	t.more.approver = 0
	v.setStatus(t, message.StatusApproved)
	v.confirmIfReady(t)
	return done
}

// checkMayConclude holds an approval to the conditions for a new trade, since it
// is what concludes one. The agent learns only its own client's standing.
func (v *Venue) checkMayConclude(t *trade, agent *firm) refusal {
	in := v.instrumentOf(&t.key)
	r := first(v.checkTrading(in.market), in.checkNotHalted())
	for _, f := range []*firm{v.firms[t.buyer-1], v.firms[t.seller-1]} {
		bad := v.checkNotSuspended(f, in.market)
		if refused(bad) && f.clearer != agent.id {
			bad = refuseOf(cause.Suspended, "the other party")
		}
		r = first(r, bad)
	}
	return r
}

func (v *Venue) answerClearing(c *message.AnswerClearing) refusal {
	t, r := v.trade(c.Trade)
	if refused(r) {
		return r
	}
	var status message.Status
	if t.more != nil {
		status = t.more.status
	}
	switch {
	case v.marketOf(t).bilateral:
		return refuseOf(cause.NoFunction, "clearing")
	case status == message.StatusAccepted, c.Accept && (!t.confirmed || status == message.StatusAwaitingNovation):
		return refuseNumber(cause.NotAwaiting, c.Trade)
	case c.Accept:
		v.setStatus(t, message.StatusAccepted)
	default:
		v.voidWithOrders(t, message.EndClearingRejected)
	}
	return done
}
