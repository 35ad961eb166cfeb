package trades

import (
	"slices"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/members"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

var firstStage = [...]message.Stage{
	message.RepoSurvey: message.StageSurveying, message.ConsentFirst: message.StageSeekingConsent, message.BondQuotes: message.StageSurveying,
	message.MarketPrice: message.StageWithOperator, message.OperatorAudit: message.StageWithOperator,
}

// RequestReview starts a review, or joins the other party's. A late request becomes a proposal to cancel.
func (p *Part) RequestReview(f *members.Firm, c *message.RequestReview) refuse.Refusal {
	t, bad := p.findFor(f, c.Trade)
	if bad.Refused() {
		return bad
	}
	side, earlier := t.sideOf(f), p.reviews[c.Trade]
	follows := earlier != nil && earlier.By != 0
	switch {
	case !p.isOpenToReview(t):
		return refuse.Number(cause.NotConfirmed, c.Trade)
	case follows && (earlier.isRequestedBy(side) || !p.k.Has(rules.EachPartyHasItsReview)):
		return refuse.Name(cause.WrongStage, earlier.Stage.String())
	case p.hasAskedOnOtherLeg(f, t):
		return refuse.Name(cause.WrongStage, "requested on the spread's other leg")
	case t.isInReversal():
		return refuse.Number(cause.AlreadyReversed, c.Trade)
	}
	r := p.newReview(t, side)
	e := &message.Review{Stage: firstStage[r.Procedure], By: side, Note: c.Note}
	if p.k.Now > p.reviewDeadline(t, r.Procedure) {
		e.Stage = message.StageLate
		p.announceReview(r, e)
	} else {
		if follows {
			r, e.Stage = earlier.join(side)
		}
		p.stepReview(r, e)
	}
	if e.Stage == message.StageLate || e.Stage == message.StageSeekingConsent {
		p.putForward(t, &proposal{by: side, change: message.Change{Cancel: true}, ofReview: true})
	}
	return refuse.None
}

// hasAskedOnOtherLeg keeps a party to one review of a spread, since either leg's judges both.
func (p *Part) hasAskedOnOtherLeg(f *members.Firm, t *Trade) bool {
	return t.isSpreadLeg() && p.k.Has(rules.EachPartyHasItsReview) && slices.ContainsFunc(p.legsOf(t), func(leg *Trade) bool {
		r := p.reviews[leg.Number]
		return r != nil && r.isRequestedBy(leg.sideOf(f))
	})
}

// join gives the second party a share in a review that goes on, and starts again one that is over.
func (r *Review) join(side message.Side) (*Review, message.Stage) {
	r.bothRequested, r.shared = true, !r.IsConcluded()
	if r.shared {
		return r, r.Stage
	}
	r.By = side
	return r, firstStage[r.Procedure]
}

// isOpenToReview does not wait for the confirmation, since the other party can time that.
func (p *Part) isOpenToReview(t *Trade) bool {
	return p.isBinding(t) || p.k.Has(rules.ReviewsKeepTheMatchsTime)
}

// reviewDeadline is the last instant at which a request is in time.
func (p *Part) reviewDeadline(t *Trade, procedure message.Procedure) unit.Time {
	m := p.marketOf(t)
	byTheClose := procedure == message.RepoSurvey && !m.Terms.ReviewSeconds.Set
	switch {
	case byTheClose && p.k.Has(rules.ReviewsKeepTheMatchsTime):
		return m.Zone.Instant(p.tradeDate(t), m.Terms.Close.Value)
	case procedure == message.OperatorAudit, !t.IsConfirmed():
	case m.Terms.ReviewSeconds.Set:
		return t.confirmedAt.Add(m.Terms.ReviewSeconds.Value.Duration())
	case byTheClose:
		return m.CloseAfter(t.confirmedAt)
	}
	return unit.MaxTime
}
