package venue

import (
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/internal/survey"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// surveySizes gives the fewest and most quotes that each procedure takes.
var surveySizes = [...]struct {
	least, most int
	inWords     string
}{
	message.RepoSurvey: {5, 100, "5 to 100"}, message.ConsentFirst: {5, 100, "5 to 100"},
	message.BondQuotes: {3, 5, "3 to 5"}, message.MarketPrice: {3, 3, "3"},
}

func (v *Venue) survey(c *message.Survey) refusal {
	t, bad := v.trade(c.Trade)
	if refused(bad) {
		return bad
	}
	r, bad := v.reviewAt(t, message.StageSurveying)
	if !refused(bad) {
		bad = v.checkSurvey(t, r.procedure, c)
	}
	if refused(bad) {
		return bad
	}
	for _, q := range c.Quotes {
		r.quotes = append(r.quotes, q.TwoWay)
	}
	survey.Sort(r.quotes)
	v.emit(toOperators, &message.Surveyed{Survey: *c})
	if r.procedure == message.MarketPrice {
		v.stepReview(r, &message.Review{Stage: message.StagePriceBinding, MarketPrice: message.Some(survey.Mean(r.quotes))})
		return done
	}
	judge := survey.Repo
	if r.procedure == message.BondQuotes {
		judge = survey.Bond
	}
	traded, _ := v.quotedLevel(t)
	result := judge(r.quotes, traded)
	v.stepReview(r, &message.Review{Stage: finding(result.IsError), Bid: message.Some(result.Average.Bid), Offer: message.Some(result.Average.Offer)})
	if settled := v.hasSettled(t); result.IsError && !refused(v.checkCanUndo(t, settled)) {
		v.undo(t, settled, message.EndErrorTrade)
	}
	v.retireIfLive(c.Trade)
	return done
}

// quotedLevel returns the level at which a trade was struck, which for a leg of a spread is the spread's.
func (v *Venue) quotedLevel(t *trade) (level unit.Level, byRate bool) {
	if t.more != nil && t.more.spread.Set {
		return unit.Level(t.more.spread.Value), true
	}
	return t.level, v.marketOf(t).isRepo
}

func (v *Venue) checkSurvey(t *trade, procedure message.Procedure, c *message.Survey) refusal {
	if size := surveySizes[procedure]; len(c.Quotes) < size.least || len(c.Quotes) > size.most {
		return refuseValue(cause.SurveySize, size.inWords, len(c.Quotes), 0)
	}
	if c.Standing && procedure != message.BondQuotes {
		return refuseOf(cause.BadTerm, "standing")
	}
	// The parties' own quotes count only if they stood in the book.
	seen := map[FirmID]bool{t.buyer: !c.Standing, t.seller: !c.Standing}
	_, byRate := v.quotedLevel(t)
	for _, q := range c.Quotes {
		f, r := v.firm(q.Participant)
		switch {
		case refused(r):
			return r
		case seen[f.id]:
			return refuseOf(cause.SurveyedParty, f.name)
		case q.Bid != q.Offer && (procedure == message.MarketPrice || q.Bid > q.Offer != byRate):
			return refuseOf(cause.SurveyCrossed, f.name)
		}
		seen[f.id] = true
	}
	return done
}
