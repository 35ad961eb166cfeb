package trades

import (
	"cmp"
	"slices"
	"time"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/members"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// ReviewLife is how long a review waits for its next step, and is kept after its last.
const ReviewLife = 7 * 24 * time.Hour

// Review outlives its trade, so that the parties can still ask for a survey's prices.
//
//wire:shared
type Review struct {
	Trade         message.TradeNumber
	Buyer, Seller kernel.FirmID
	By            message.Side // zero on the operator's own initiative
	bothRequested bool         `wire:"added=2"` // so neither can again
	shared        bool         `wire:"added=2"` // the other party asked while it went on, and has the same rights and fees
	Procedure     message.Procedure
	Stage         message.Stage
	quotes        []message.TwoWay
	askedBy       kernel.FirmID // the party that has asked for the quotes
	bothAsked     bool
	Lapses        unit.Time
}

// IsConcluded reports whether a review has had its last step.
func (r *Review) IsConcluded() bool { return r.Stage >= message.StageError }

// isRequestedBy reports whether a party has used its right to a review.
func (r *Review) isRequestedBy(side message.Side) bool { return r.By == side || r.bothRequested }

// Reviews returns some of the reviews, by trade.
func (p *Part) Reviews(chosen func(*Review) bool) []*Review { return p.reviews.InOrder(chosen) }

func (p *Part) keepReview(r *Review) {
	p.reviews[r.Trade] = r
	p.k.SetTimer(r.Lapses, kernel.ReviewLapses, uint64(r.Trade))
}

// stepReview records a review's new stage, and tells the parties.
func (p *Part) stepReview(r *Review, e *message.Review) {
	r.Stage, r.Lapses = e.Stage, p.k.Now.Add(ReviewLife)
	p.keepReview(r)
	p.announceReview(r, e)
	if e.Stage != message.StageSeekingConsent && e.Stage != message.StageCancelled {
		p.endReviewsProposal(r)
	}
}

func (p *Part) endReviewsProposal(r *Review) {
	if t := p.table.find(r.Trade); t != nil && t.proposal != nil && t.proposal.ofReview && p.k.Has(rules.ReviewsEndTheirProposals) {
		p.endProposal(t)
	}
}

func (p *Part) announceReview(r *Review, e *message.Review) {
	e.Trade, e.Procedure, e.By = r.Trade, r.Procedure, cmp.Or(e.By, r.By)
	p.k.Emit(kernel.Audience{First: r.Buyer, Second: r.Seller}, e)
}

func (p *Part) lapseIfDue(number message.TradeNumber) {
	r := p.reviews[number]
	if r == nil || p.k.Now < r.Lapses {
		return
	}
	if !r.IsConcluded() {
		p.announceReview(r, &message.Review{Stage: message.StageLapsed})
		p.endReviewsProposal(r)
	}
	delete(p.reviews, number)
	p.retireIfLive(number)
}

func (p *Part) concludeAsCancelled(t *Trade) {
	if r := p.reviews[t.Number]; r != nil && !r.IsConcluded() {
		p.stepReview(r, &message.Review{Stage: message.StageCancelled})
	}
}

func (p *Part) newReview(t *Trade, by message.Side) *Review {
	procedure := p.marketOf(t).Terms.Review.Or(message.OperatorAudit)
	if procedure == message.ConsentFirst && t.via != message.ViaOrderBook {
		procedure = message.OperatorAudit
	}
	return &Review{Trade: t.Number, Buyer: t.Buyer, Seller: t.Seller, By: by, Procedure: procedure}
}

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
