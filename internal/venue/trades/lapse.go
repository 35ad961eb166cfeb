package trades

import (
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// setLapse gives a trade's proposal until the close of the next trading day, unless it ends with a step of a review.
func (p *Part) setLapse(t *Trade) {
	isStep := t.proposal.ofReview && read(p.reviews[t.Number]).Stage == message.StageSeekingConsent
	if isStep || !p.k.Has(rules.ProposalsLapse) {
		return
	}
	m := p.marketOf(t)
	_, tomorrow := m.DayOf(p.today(t))
	t.proposal.lapses = min(m.CloseAfter(tomorrow), unit.MaxTime)
	p.setTimer(t, t.proposal.lapses, kernel.ProposalLapses)
}

func (p *Part) endProposalIfDue(t *Trade) {
	if lapses := read(t.proposal).lapses; lapses != 0 && p.k.Now >= lapses {
		p.endProposal(t)
	}
}

// endProposal ends one that has had no answer.
func (p *Part) endProposal(t *Trade) {
	p.tellParties(t, &message.Answered{Trade: t.Number, Proposal: t.proposal.number, Lapsed: true})
	t.proposal = nil
}

// endOvertakenProposal ends a proposal that was made on terms that no longer hold. A review's is about the match, and stays.
func (p *Part) endOvertakenProposal(t *Trade) {
	if t.proposal != nil && !t.proposal.ofReview && p.k.Has(rules.ImposedEndsHold) {
		p.endProposal(t)
	}
}
