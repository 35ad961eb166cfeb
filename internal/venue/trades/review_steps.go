package trades

import (
	"slices"
	"time"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/members"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// This file has the commands that take a review on to its finding.

// reviewAt finds a trade's review, which must be at one of some stages.
func (p *Part) reviewAt(t *Trade, stages ...message.Stage) (*Review, refuse.Refusal) {
	r := p.reviews[t.Number]
	if r == nil {
		return nil, refuse.Name(cause.WrongStage, "none")
	}
	if !slices.Contains(stages, r.Stage) {
		return nil, refuse.Name(cause.WrongStage, r.Stage.String())
	}
	return r, refuse.None
}

// bestEffortsWindow is how near the close a trade is when a survey may find too few firms.
const bestEffortsWindow = 30 * time.Minute

func (p *Part) isNearTheClose(t *Trade) bool {
	made := t.confirmedAt
	if p.k.Has(rules.ReviewsKeepTheMatchsTime) {
		made = t.matchedAt
	}
	return made.Add(bestEffortsWindow) >= p.marketOf(t).CloseAfter(t.matchedAt)
}

// EscalateReview takes a review on to a survey.
func (p *Part) EscalateReview(f *members.Firm, c *message.EscalateReview) refuse.Refusal {
	t, bad := p.findFor(f, c.Trade)
	if bad.Refused() {
		return bad
	}
	r, bad := p.reviewAt(t, message.StageSeekingConsent, message.StagePriceNamed)
	if bad.Refused() {
		return bad
	}
	m, e := p.marketOf(t), &message.Review{Stage: message.StageSurveying}
	if r.Procedure == message.ConsentFirst {
		if t.firmOn(r.By) != f.ID && !r.shared {
			return refuse.For(cause.NotTheRequester)
		}
		r.By, e.BestEfforts = t.sideOf(f), p.isNearTheClose(t)
		p.charge(t, f.ID, m.Terms.ReviewFee.Value)
	}
	p.stepReview(r, e)
	return refuse.None
}

// NameMarketPrice takes the operator's view of the market when a trade was made.
func (p *Part) NameMarketPrice(c *message.NameMarketPrice) refuse.Refusal {
	t, bad := p.find(c.Trade)
	if bad.Refused() {
		return bad
	}
	r, bad := p.reviewAt(t, message.StageWithOperator, message.StagePriceNamed)
	if bad.Refused() {
		return bad
	}
	if r.Procedure != message.MarketPrice {
		return refuse.Name(cause.WrongStage, r.Stage.String())
	}
	p.stepReview(r, &message.Review{Stage: message.StagePriceNamed, MarketPrice: message.Some(unit.Level(c.Rate))})
	return refuse.None
}

// DecideReview takes the operator's finding, with or without a request.
func (p *Part) DecideReview(c *message.DecideReview) refuse.Refusal {
	t, bad := p.find(c.Trade)
	if bad.Refused() {
		return bad
	}
	r, settled := p.reviews[c.Trade], c.Settled.Or(p.hasSettled(t))
	if r == nil || r.IsConcluded() {
		r = p.newReview(t, 0)
	}
	var adjusted *revision
	undoes := c.Error && !c.IsSet() && !p.isPastUndoing(t, settled)
	switch {
	case !p.isOpenToReview(t), !t.IsConfirmed() && c.IsSet():
		bad = refuse.Number(cause.NotConfirmed, c.Trade)
	case c.IsSet() && !c.Error:
		bad = refuse.Name(cause.BadTerm, "rate or price")
	case c.HandlingFee != 0 && r.By == 0:
		bad = refuse.Name(cause.BadTerm, "handling_fee")
	case c.IsSet() && t.isInReversal():
		bad = refuse.Number(cause.AlreadyReversed, c.Trade)
	case c.IsSet() && t.isSpreadLeg() && p.k.Has(rules.SurveysJudgeTheMatch):
		bad = refuse.Name(cause.NoChange, "a new level for a spread") // the review was of the spread's level, and this is one leg
	case c.IsSet():
		adjusted, bad = p.revise(t, &message.Change{Quoted: c.Quoted}, t.delivery, nil)
	case undoes:
		bad = p.checkCanUndo(t, settled)
	}
	if bad = refuse.First(bad, checkHandlingFee(p.marketOf(t), c.HandlingFee)); bad.Refused() {
		return bad
	}
	p.charge(t, t.firmOn(r.By), c.HandlingFee)
	if r.shared {
		p.charge(t, t.firmOn(Opposite(r.By)), c.HandlingFee)
	}
	p.stepReview(r, &message.Review{Stage: finding(c.Error), Note: c.Note})
	if adjusted != nil {
		p.payDifference(t, adjusted, settled)
		p.change(t, adjusted, message.ByOperator)
		p.keepLevelMade(t, c.Level())
	} else if undoes {
		p.undo(t, settled, message.EndErrorTrade)
	}
	p.retireIfLive(c.Trade)
	return refuse.None
}

func finding(isError bool) message.Stage {
	if isError {
		return message.StageError
	}
	return message.StageNoError
}
