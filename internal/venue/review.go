package venue

import (
	"time"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// reviewLife is how long a review waits for its next step, and is kept after its last.
const reviewLife = 7 * 24 * time.Hour

// review outlives its trade, so that the parties can still ask for a survey's prices.
type review struct {
	trade         message.TradeNumber
	buyer, seller FirmID
	by            message.Side // zero on the operator's own initiative
	procedure     message.Procedure
	stage         message.Stage
	quotes        []message.TwoWay
	askedBy       FirmID // the party that has asked for the quotes
	bothAsked     bool
	lapses        unit.Time
}

func (r *review) concluded() bool { return r.stage >= message.StageError }

func (v *Venue) keepReview(r *review) {
	v.reviews[r.trade] = r
	v.setTimer(r.lapses, reviewLapses, uint64(r.trade))
}

// stepReview records a review's new stage, and tells the parties.
func (v *Venue) stepReview(r *review, e *message.Review) {
	r.stage, r.lapses = e.Stage, v.now.Add(reviewLife)
	v.keepReview(r)
	v.announceReview(r, e)
}

func (v *Venue) announceReview(r *review, e *message.Review) {
	e.Trade, e.Procedure, e.By = r.trade, r.procedure, r.by
	v.emit(Audience{First: r.buyer, Second: r.seller}, e)
}

func (v *Venue) forgetReview(r *review) {
	if !r.concluded() {
		v.announceReview(r, &message.Review{Stage: message.StageLapsed})
	}
	delete(v.reviews, r.trade)
	v.retireIfLive(r.trade)
}

func (v *Venue) retireIfLive(number message.TradeNumber) {
	if t := v.trades.find(number); t != nil {
		v.retireIfDone(t)
	}
}

func (v *Venue) concludeAsCancelled(t *trade) {
	if r := v.reviews[t.number]; r != nil && !r.concluded() {
		v.stepReview(r, &message.Review{Stage: message.StageCancelled})
	}
}

func (v *Venue) newReview(t *trade, by message.Side) *review {
	procedure := v.marketOf(t).terms.Review.Or(message.OperatorAudit)
	if procedure == message.ConsentFirst && t.via != message.ViaOrderBook {
		procedure = message.OperatorAudit
	}
	return &review{trade: t.number, buyer: t.buyer, seller: t.seller, by: by, procedure: procedure}
}

var firstStage = [...]message.Stage{
	message.RepoSurvey: message.StageSurveying, message.ConsentFirst: message.StageSeekingConsent, message.BondQuotes: message.StageSurveying,
	message.MarketPrice: message.StageWithOperator, message.OperatorAudit: message.StageWithOperator,
}

func (v *Venue) requestReview(f *firm, c *message.RequestReview) refusal {
	t, bad := v.tradeOf(f, c.Trade)
	switch {
	case refused(bad):
		return bad
	case !v.isBinding(t):
		return refuseNumber(cause.NotConfirmed, c.Trade)
	case v.reviews[c.Trade] != nil && v.reviews[c.Trade].by != 0:
		return refuseOf(cause.WrongStage, v.reviews[c.Trade].stage.String())
	case t.isInReversal():
		return refuseNumber(cause.AlreadyReversed, c.Trade)
	}
	r := v.newReview(t, t.sideOf(f))
	late := v.now > v.reviewDeadline(t, r.procedure)
	if late {
		v.announceReview(r, &message.Review{Stage: message.StageLate, Note: c.Note})
	} else {
		v.stepReview(r, &message.Review{Stage: firstStage[r.procedure], Note: c.Note})
	}
	if late || r.procedure == message.ConsentFirst {
		v.putForward(t, &proposal{by: r.by, change: message.Change{Cancel: true}, ofReview: true})
	}
	return done
}

// reviewDeadline is the last instant at which a request is in time.
func (v *Venue) reviewDeadline(t *trade, procedure message.Procedure) unit.Time {
	switch m := v.marketOf(t); {
	case procedure == message.OperatorAudit, !t.confirmed:
	case m.terms.ReviewSeconds.Set:
		return t.confirmedAt.Add(m.terms.ReviewSeconds.Value.Duration())
	case procedure == message.RepoSurvey:
		return m.hoursAfter(t.confirmedAt).closes
	}
	return unit.MaxTime
}

// reviewAt finds a trade's review, which must be at one of some stages.
func (v *Venue) reviewAt(t *trade, stages ...message.Stage) (*review, refusal) {
	r := v.reviews[t.number]
	if r == nil {
		return nil, refuseOf(cause.WrongStage, "none")
	}
	for _, stage := range stages {
		if r.stage == stage {
			return r, done
		}
	}
	return nil, refuseOf(cause.WrongStage, r.stage.String())
}

// bestEffortsWindow is how near the close a trade is when a survey may find too few firms.
const bestEffortsWindow = 30 * time.Minute

func (v *Venue) escalateReview(f *firm, c *message.EscalateReview) refusal {
	t, bad := v.tradeOf(f, c.Trade)
	if refused(bad) {
		return bad
	}
	r, bad := v.reviewAt(t, message.StageSeekingConsent, message.StagePriceNamed)
	if refused(bad) {
		return bad
	}
	m, e := v.marketOf(t), &message.Review{Stage: message.StageSurveying}
	if r.procedure == message.ConsentFirst {
		if t.firmOn(r.by) != f.id {
			return refuse(cause.NotTheRequester)
		}
		e.BestEfforts = t.confirmedAt.Add(bestEffortsWindow) >= m.hoursAfter(t.matchedAt).closes
		v.charge(t, f.id, m.terms.ReviewFee.Value)
	}
	v.stepReview(r, e)
	return done
}

func (v *Venue) nameMarketPrice(c *message.NameMarketPrice) refusal {
	t, bad := v.trade(c.Trade)
	if refused(bad) {
		return bad
	}
	r, bad := v.reviewAt(t, message.StageWithOperator, message.StagePriceNamed)
	if !refused(bad) && r.procedure != message.MarketPrice {
		bad = refuseOf(cause.WrongStage, r.stage.String())
	}
	if !refused(bad) {
		v.stepReview(r, &message.Review{Stage: message.StagePriceNamed, MarketPrice: message.Some(unit.Level(c.Rate))})
	}
	return bad
}

func (v *Venue) decideReview(c *message.DecideReview) refusal {
	t, bad := v.trade(c.Trade)
	if refused(bad) {
		return bad
	}
	r, settled := v.reviews[c.Trade], c.Settled.Or(v.hasSettled(t))
	if r == nil || r.concluded() {
		r = v.newReview(t, 0)
	}
	var adjusted *revision
	switch {
	case !v.isBinding(t), !t.confirmed && c.IsSet():
		bad = refuseNumber(cause.NotConfirmed, c.Trade)
	case c.IsSet() && !c.Error:
		bad = refuseOf(cause.BadTerm, "rate or price")
	case c.HandlingFee != 0 && r.by == 0:
		bad = refuseOf(cause.BadTerm, "handling_fee")
	case c.IsSet() && t.isInReversal():
		bad = refuseNumber(cause.AlreadyReversed, c.Trade)
	case c.IsSet():
		adjusted, bad = v.revise(t, &message.Change{Quoted: c.Quoted}, t.delivery, nil)
	case c.Error && !v.isPastUndoing(t, settled):
		bad = v.checkCanUndo(t, settled)
	}
	if bad = first(bad, v.marketOf(t).checkHandlingFee(c.HandlingFee)); refused(bad) {
		return bad
	}
	v.charge(t, t.firmOn(r.by), c.HandlingFee)
	v.stepReview(r, &message.Review{Stage: finding(c.Error), Note: c.Note})
	if adjusted != nil {
		v.changeTrade(t, adjusted, message.ByOperator)
	} else if c.Error && !v.isPastUndoing(t, settled) {
		v.undo(t, settled, message.EndErrorTrade)
	}
	v.retireIfLive(c.Trade)
	return done
}

func finding(isError bool) message.Stage {
	if isError {
		return message.StageError
	}
	return message.StageNoError
}

func (v *Venue) askSurveyPrices(f *firm, c *message.AskSurveyPrices) refusal {
	r := v.reviews[c.Trade]
	if r == nil || r.buyer != f.id && r.seller != f.id {
		return refuseNumber(cause.UnknownTrade, c.Trade)
	}
	if r.quotes == nil {
		return refuseOf(cause.WrongStage, r.stage.String())
	}
	r.bothAsked = r.bothAsked || r.askedBy != 0 && r.askedBy != f.id || r.buyer == r.seller
	if r.askedBy = f.id; !r.bothAsked {
		v.emit(toFirm(f), &message.SurveyPrices{Trade: c.Trade})
	} else {
		v.emit(Audience{First: r.buyer, Second: r.seller}, &message.SurveyPrices{Trade: c.Trade, Quotes: r.quotes})
	}
	return done
}
