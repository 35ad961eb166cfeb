package trades

import (
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/members"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// proposal is a change that one party has asked the other for.
type proposal struct {
	number    message.ProposalNumber
	by        message.Side
	change    message.Change
	holdings  []holding // at today's clean prices, so that both agree to the same
	ofReview  bool      // a cancellation that a review put forward, which no deadline limits
	pricedFor unit.Date `wire:"added=2"` // the day on which its holdings would have been delivered
	lapses    unit.Time `wire:"added=2"`
}

// Propose asks the other party for a change, in place of any earlier proposal.
func (p *Part) Propose(f *members.Firm, c *message.Propose) refuse.Refusal {
	t, r := p.findFor(f, c.Trade)
	if r.Refused() {
		return r
	}
	asked := &proposal{by: t.sideOf(f), change: c.Change}
	n, r := p.checkProposal(t, asked)
	if !r.Refused() {
		r = p.checkWithinLimits(f, t, n)
	}
	if r = refuse.First(r, p.checkMayChange(f, t, &c.Change), p.checkMayPropose(f, t, &c.Change)); r.Refused() {
		return r
	}
	if n != nil {
		asked.holdings = n.offered
		if n.holdings != nil && p.k.Has(rules.ChangesArePricedForTheirDay) && p.restoredBy(t, c.Securities, n.effective) == nil {
			asked.pricedFor = n.effective
		}
	}
	p.putForward(t, asked)
	return refuse.None
}

func (p *Part) putForward(t *Trade, asked *proposal) {
	p.lastProposal++
	asked.number, t.proposal = p.lastProposal, asked
	p.setLapse(t)
	p.tellParties(t, p.proposed(t))
}

func (p *Part) proposed(t *Trade) *message.Proposed {
	shown, holdings := t.proposal.change, t.proposal.holdings
	if day := t.proposal.pricedFor; day != 0 {
		holdings = p.keepStaying(t, holdings, day)
	}
	shown.Securities = p.namedHoldings(t, holdings)
	return &message.Proposed{Trade: t.Number, Proposal: t.proposal.number, By: t.proposal.by, Change: shown, Lapses: t.proposal.lapses}
}

// Answer accepts, declines or withdraws a proposal.
func (p *Part) Answer(f *members.Firm, c *message.Answer) refuse.Refusal {
	t, r := p.findFor(f, c.Trade)
	if r.Refused() {
		return r
	}
	asked := t.proposal
	if asked == nil || asked.number != c.Proposal {
		return refuse.Number(cause.ProposalGone, c.Proposal)
	}
	var n *revision
	if c.Accept {
		if n, r = p.checkAcceptance(f, t); r.Refused() {
			return r
		}
	}
	t.proposal = nil
	p.tellParties(t, &message.Answered{Trade: t.Number, Proposal: asked.number, Accept: c.Accept})
	if c.Accept && asked.change.Cancel {
		p.undo(t, asked.ofReview && p.hasSettled(t), message.EndConsent)
	} else if c.Accept {
		p.countChange(t, n)
		p.change(t, n, message.ByConsent)
	}
	return refuse.None
}

func (p *Part) checkAcceptance(f *members.Firm, t *Trade) (*revision, refuse.Refusal) {
	asked := t.proposal
	if t.firmOn(Opposite(asked.by)) != f.ID {
		return nil, refuse.For(cause.NotForProposer)
	}
	proposer := p.members.Firm(t.firmOn(asked.by))
	n, r := p.checkProposal(t, asked)
	isStopped := p.checkMayChange(proposer, t, &asked.change).Refused()
	if !r.Refused() {
		r = p.checkWithinLimits(f, t, n)
	}
	if !r.Refused() {
		isStopped = isStopped || p.checkWithinLimits(proposer, t, n).Refused()
	}
	r = refuse.First(r, p.checkMayChange(f, t, &asked.change))
	if isStopped {
		// This says neither who the proposer is, which a cleared market keeps secret, nor what stops it.
		r = refuse.First(r, refuse.Number(cause.ProposerUnavailable, asked.number))
	}
	return n, r
}
