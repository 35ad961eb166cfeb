package venue

import (
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// proposal is a change that one party has asked the other for.
type proposal struct {
	number   message.ProposalNumber
	by       message.Side
	change   message.Change
	holdings []holding // priced now, so that both agree to the same cash
	ofReview bool      // a cancellation that a review put forward, which no deadline limits
}

func (v *Venue) propose(f *firm, c *message.Propose) refusal {
	t, r := v.tradeOf(f, c.Trade)
	if refused(r) {
		return r
	}
	p := &proposal{by: t.sideOf(f), change: c.Change}
	n, r := v.checkProposal(t, p)
	if r = first(r, v.checkMayChange(f, t, &c.Change), v.checkMayPropose(f, t, &c.Change)); refused(r) {
		return r
	}
	if n != nil {
		p.holdings = n.holdings
	}
	v.putForward(t, p)
	return done
}

func (v *Venue) putForward(t *trade, p *proposal) {
	v.lastProposal++
	p.number, t.details().proposal = v.lastProposal, p
	v.emit(v.toParties(t, 0), v.proposed(t, p))
}

func (v *Venue) proposed(t *trade, p *proposal) *message.Proposed {
	shown := p.change
	shown.Securities = v.namedHoldings(t, p.holdings)
	return &message.Proposed{Trade: t.number, Proposal: p.number, By: p.by, Change: shown}
}

func (v *Venue) answer(f *firm, c *message.Answer) refusal {
	t, r := v.tradeOf(f, c.Trade)
	if refused(r) {
		return r
	}
	if t.more == nil || t.more.proposal == nil || t.more.proposal.number != c.Proposal {
		return refuseNumber(cause.ProposalGone, c.Proposal)
	}
	p := t.more.proposal
	var n *revision
	if c.Accept {
		if t.firmOn(opposite(p.by)) != f.id {
			return refuse(cause.NotForProposer)
		}
		n, r = v.checkProposal(t, p)
		if r = first(r, v.checkMayChange(f, t, &p.change), v.checkProposer(t, p)); refused(r) {
			return r
		}
	}
	t.more.proposal = nil
	v.emit(v.toParties(t, 0), &message.Answered{Trade: t.number, Proposal: p.number, Accept: c.Accept})
	if c.Accept && p.change.Cancel {
		v.undo(t, p.ofReview && v.hasSettled(t), message.EndConsent)
	} else if c.Accept {
		v.changeTrade(t, n, message.ByConsent)
	}
	return done
}

// checkMayChange lets a firm that is stopped still close or reduce a position.
func (v *Venue) checkMayChange(f *firm, t *trade, c *message.Change) refusal {
	if reduces := !c.IsSet() && len(c.Securities) == 0 && c.Quantity < t.quantity && c.End <= v.lastDayOf(t); reduces {
		return done
	}
	return v.checkFirm(f, v.marketOf(t), toAccept)
}

// checkMayPropose keeps Eurex's rate change and partial return to the classes of
// firm that have them. Any firm can accept one, and any can close.
func (v *Venue) checkMayPropose(f *firm, t *trade, c *message.Change) refusal {
	m, function := v.marketOf(t), message.CanRerate
	if !c.IsSet() {
		function = message.CanPartialReturn
	}
	switch {
	case !t.key.openEnded || m.offers(message.CanModify) || !c.IsSet() && c.Quantity == 0:
		return done
	case m.terms.Faces.Value == message.FacesQualified && !f.profile.Qualified():
		return refuseOf(cause.FunctionNotForClass, function.String())
	}
	return f.checkClass(m, function)
}

// checkProposer says neither who the proposer is, which a cleared market keeps
// secret, nor what stops it.
func (v *Venue) checkProposer(t *trade, p *proposal) refusal {
	if refused(v.checkMayChange(v.firms[t.firmOn(p.by)-1], t, &p.change)) {
		return refuseNumber(cause.ProposerUnavailable, p.number)
	}
	return done
}

// checkProposal runs when a change is proposed and again when it is accepted. A
// cancellation has no revision.
func (v *Venue) checkProposal(t *trade, p *proposal) (*revision, refusal) {
	m, c := v.marketOf(t), &p.change
	switch {
	case !v.isBinding(t), !t.confirmed && !c.Cancel:
		return nil, refuseNumber(cause.NotConfirmed, t.number)
	case c.Cancel && p.ofReview:
		return nil, v.checkCanUndo(t, v.hasSettled(t))
	case c.Cancel:
		return nil, first(v.checkCanUndo(t, false), v.checkCancellable(t))
	case len(c.Securities) != 0 && t.firmOn(p.by) != t.seller:
		return nil, refuseNumber(cause.NotSeller, t.number)
	}
	if r := v.checkChangeOffered(t, c); refused(r) {
		return nil, r
	}
	n, r := v.revise(t, c, v.effectiveDate(t, c), p.holdings)
	if !refused(r) && n.quantity != 0 && m.isRepo {
		r = v.instrumentOf(&t.key).negotiatedSizes(v.now).check("quantity", n.quantity)
	}
	if !refused(r) && n.quantity > t.quantity && t.usesCredit {
		r = m.checkCredit(t.buyer, t.seller, n.quantity-t.quantity)
	}
	return n, r
}

func (v *Venue) checkCancellable(t *trade) refusal {
	switch m := v.marketOf(t); {
	case !m.offers(message.CanCancel):
		return refuseOf(cause.NoChange, "cancellation by consent")
	case t.more != nil && t.more.investor != 0 && t.more.status == message.StatusAccepted:
		return refuseNumber(cause.Novated, t.number)
	}
	return v.checkByDayOfSettlement(t)
}

func (v *Venue) checkByDayOfSettlement(t *trade) refusal {
	if today := v.marketOf(t).today(v.now); today > t.delivery {
		return refuseValue(cause.SettlementPassed, "", today, t.delivery)
	}
	return done
}

// checkChangeOffered holds each part of a change to the market's functions.
func (v *Venue) checkChangeOffered(t *trade, c *message.Change) refusal {
	m := v.marketOf(t)
	switch {
	case t.isInReversal():
		return refuseNumber(cause.AlreadyReversed, t.number)
	case t.more != nil && t.more.spread.Set:
		return refuseOf(cause.NoChange, "new terms")
	case m.isRepo && v.now >= t.ends:
		return refuseValue(cause.LastDayBegun, "", m.today(v.now), v.lastDayOf(t))
	case m.offers(message.CanModify) && len(c.Securities) == 0:
		return done
	case t.key.openEnded && (c.Quantity == 0 || !m.offers(message.CanAmend)):
		return m.checkOpenChange(t, c)
	case onlyEnds(c) && c.End < t.key.end && m.offers(message.CanEndEarly):
		return done
	case !m.offers(message.CanAmend):
		return refuseOf(cause.NoChange, "amendment")
	}
	return v.checkByDayOfSettlement(t)
}

func (m *market) checkOpenChange(t *trade, c *message.Change) refusal {
	switch {
	case c.IsSet() && !m.offers(message.CanRerate):
		return refuseOf(cause.NoChange, "a new rate")
	case len(c.Securities) != 0 && !m.offers(message.CanSubstitute):
		return refuseOf(cause.NoChange, "substitution")
	case c.Quantity != 0 && !m.offers(message.CanPartialReturn):
		return refuseOf(cause.NoChange, "a partial return")
	case c.Quantity >= t.quantity:
		return refuseValue(cause.NotPartial, "", c.Quantity, t.quantity)
	}
	return done
}

// effectiveDate is the next business day, but an amendment to a term trade by its
// day of settlement restates it, and a new end alone holds at once.
func (v *Venue) effectiveDate(t *trade, c *message.Change) unit.Date {
	m := v.marketOf(t)
	switch today := m.today(v.now); {
	case !m.isRepo, today <= t.delivery && !t.key.openEnded && !m.offers(message.CanModify):
		return t.delivery
	case onlyEnds(c):
		return max(today, t.delivery)
	default:
		return max(m.nextBusinessDay(today), t.delivery)
	}
}
