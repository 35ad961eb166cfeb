package trades

import (
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/members"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/internal/venue/trades/survey"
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

// SurveySize returns the fewest and most quotes that a procedure takes.
func SurveySize(procedure message.Procedure) (least, most int) {
	return surveySizes[procedure].least, surveySizes[procedure].most
}

// Survey takes the two-way quotes that decide a review.
func (p *Part) Survey(c *message.Survey) refuse.Refusal {
	t, bad := p.find(c.Trade)
	if bad.Refused() {
		return bad
	}
	r, bad := p.reviewAt(t, message.StageSurveying)
	if !bad.Refused() {
		bad = p.checkSurvey(t, r.Procedure, c)
	}
	if bad.Refused() {
		return bad
	}
	r.quotes, r.askedBy, r.bothAsked = nil, 0, false
	for _, q := range c.Quotes {
		r.quotes = append(r.quotes, q.TwoWay)
	}
	survey.Sort(r.quotes)
	p.k.Emit(kernel.ToOperators, &message.Surveyed{Survey: *c})
	if r.Procedure == message.MarketPrice {
		p.stepReview(r, &message.Review{Stage: message.StagePriceBinding, MarketPrice: message.Some(survey.Mean(r.quotes))})
		return refuse.None
	}
	judge := survey.Repo
	if r.Procedure == message.BondQuotes {
		judge = survey.Bond
	}
	traded, _ := p.quotedLevel(t)
	result := judge(r.quotes, traded)
	p.stepReview(r, &message.Review{Stage: finding(result.IsError), Bid: message.Some(result.Average.Bid), Offer: message.Some(result.Average.Offer)})
	if settled := p.hasSettled(t); result.IsError && !p.checkCanUndo(t, settled).Refused() {
		p.undo(t, settled, message.EndErrorTrade)
	}
	p.retireIfLive(c.Trade)
	return refuse.None
}

// quotedLevel returns the level at which a trade was struck, which for a leg of a spread is the spread's.
func (p *Part) quotedLevel(t *Trade) (level unit.Level, byRate bool) {
	if spread := read(t.group).spread; spread.Set {
		return unit.Level(spread.Value), true
	}
	if p.k.Has(rules.SurveysJudgeTheMatch) {
		return p.levelMade(t), p.marketOf(t).IsRepo
	}
	return t.level, p.marketOf(t).IsRepo
}

func (p *Part) checkSurvey(t *Trade, procedure message.Procedure, c *message.Survey) refuse.Refusal {
	if size := surveySizes[procedure]; len(c.Quotes) < size.least || len(c.Quotes) > size.most {
		return refuse.Value(cause.SurveySize, size.inWords, len(c.Quotes), 0)
	}
	if c.Standing && procedure != message.BondQuotes {
		return refuse.Name(cause.BadTerm, "standing")
	}
	// The parties' own quotes count only if they stood in the book.
	seen := map[kernel.FirmID]bool{t.Buyer: !c.Standing, t.Seller: !c.Standing}
	_, byRate := p.quotedLevel(t)
	for _, q := range c.Quotes {
		f, r := p.members.FindFirm(q.Participant)
		switch {
		case r.Refused():
			return r
		case seen[f.ID]:
			return refuse.Name(cause.SurveyedParty, f.Name)
		case q.Bid != q.Offer && (procedure == message.MarketPrice || q.Bid > q.Offer != byRate):
			return refuse.Name(cause.SurveyCrossed, f.Name)
		}
		seen[f.ID] = true
	}
	return refuse.None
}

// AskSurveyPrices gives a survey's quotes once both parties have asked.
func (p *Part) AskSurveyPrices(f *members.Firm, c *message.AskSurveyPrices) refuse.Refusal {
	r := p.reviews[c.Trade]
	if r == nil || r.Buyer != f.ID && r.Seller != f.ID {
		return refuse.Number(cause.UnknownTrade, c.Trade)
	}
	if r.quotes == nil {
		return refuse.Name(cause.WrongStage, r.Stage.String())
	}
	r.bothAsked = r.bothAsked || r.askedBy != 0 && r.askedBy != f.ID || r.Buyer == r.Seller
	r.askedBy = f.ID
	if r.bothAsked {
		p.k.Emit(kernel.Audience{First: r.Buyer, Second: r.Seller}, &message.SurveyPrices{Trade: c.Trade, Quotes: r.quotes})
	} else {
		p.k.Emit(kernel.ToFirm(f.ID), &message.SurveyPrices{Trade: c.Trade})
	}
	return refuse.None
}
