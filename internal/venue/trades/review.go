package trades

import (
	"cmp"
	"time"

	"github.com/tenor/tenor/internal/venue/kernel"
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
