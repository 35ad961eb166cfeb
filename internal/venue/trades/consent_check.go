package trades

import (
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/members"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// This file says what two parties may agree to, and until when.

// checkMayChange lets a firm that is stopped still close or reduce a position.
func (p *Part) checkMayChange(f *members.Firm, t *Trade, c *message.Change) refuse.Refusal {
	if reduces := !c.IsSet() && len(c.Securities) == 0 && c.Quantity < t.Quantity && c.End <= p.lastDayOf(t); reduces {
		return refuse.None
	}
	in := p.ref.InstrumentOf(&t.Key)
	r := p.members.CheckFirm(f, in.Market, members.ToAccept)
	if home := p.ref.Home(in); home != in.Market {
		r = r.Or(f.CheckSeated(home))
	}
	return r
}

// checkMayPropose keeps Eurex's rate change and partial return to the classes of
// firm that have them. Any firm can accept one, and any can close.
func (p *Part) checkMayPropose(f *members.Firm, t *Trade, c *message.Change) refuse.Refusal {
	m, function := p.marketOf(t), message.CanRerate
	if !c.IsSet() {
		function = message.CanPartialReturn
	}
	switch {
	case !t.Key.OpenEnded || m.Offers(message.CanModify) || !c.IsSet() && c.Quantity == 0:
		return refuse.None
	case m.Terms.Faces.Value == message.FacesQualified && !f.Profile.Qualified():
		return refuse.Name(cause.FunctionNotForClass, function.String())
	}
	return f.CheckClass(m, function)
}

// checkProposal runs when a change is proposed and again when it is accepted. A
// cancellation has no revision.
func (p *Part) checkProposal(t *Trade, asked *proposal) (*revision, refuse.Refusal) {
	m, c := p.marketOf(t), &asked.change
	switch {
	case asked.ofReview && p.isOpenToReview(t):
		return nil, p.checkCanUndo(t, p.hasSettled(t))
	case !p.isBinding(t), !t.IsConfirmed() && !c.Cancel:
		return nil, refuse.Number(cause.NotConfirmed, t.Number)
	case c.Cancel:
		return nil, refuse.First(p.checkCanUndo(t, false), p.checkNotInPair(t), p.checkCancellable(t), p.checkKeepsCover(t, 0, p.lastDayOf(t)))
	case len(c.Securities) != 0 && t.firmOn(asked.by) != t.Seller:
		return nil, refuse.Number(cause.NotSeller, t.Number)
	}
	if r := p.checkChangeOffered(t, c); r.Refused() {
		return nil, r
	}
	effective := p.effectiveDate(t, c)
	priced, r := p.pricedFor(t, asked, effective)
	if r.Refused() {
		return nil, r
	}
	n, r := p.revise(t, c, effective, priced)
	if !r.Refused() && n.quantity != 0 && p.isDated(t) && t.collateralSince() > effective { // credit and limits follow the last quantity
		r = refuse.Value(cause.ChangeInTheWay, "", effective, t.collateralSince())
	}
	if !r.Refused() {
		r = p.checkInTime(t, n).Or(p.checkMayBecome(t, n))
	}
	if !r.Refused() && n.quantity > t.Quantity && t.usesCredit {
		r = p.members.CheckCredit(t.Buyer, t.Seller, m, n.quantity-t.Quantity)
	}
	return n, r
}

// checkInTime holds to the cut-off whatever a change would newly deliver today.
func (p *Part) checkInTime(t *Trade, n *revision) (r refuse.Refusal) {
	in := p.ref.InstrumentOf(&t.Key)
	for _, m := range [...]*reference.Market{in.Market, p.ref.Home(in)} {
		r = r.Or(p.ref.CheckInTime(m, n.end))
		if n.quantity > t.Quantity || n.holdings != nil {
			r = r.Or(p.ref.CheckInTime(m, n.effective))
		}
	}
	return r
}

// pricedFor returns a proposal's substitutes, for delivery on a day. Those that were priced for no day are priced afresh.
func (p *Part) pricedFor(t *Trade, asked *proposal, day unit.Date) ([]holding, refuse.Refusal) {
	switch {
	case !p.k.Has(rules.ChangesArePricedForTheirDay):
		return asked.holdings, refuse.None
	case asked.pricedFor == 0:
		return nil, refuse.None
	}
	return p.repriced(t, asked.holdings, asked.pricedFor, day)
}

func (p *Part) checkCancellable(t *Trade) refuse.Refusal {
	switch {
	case !p.marketOf(t).Offers(message.CanCancel):
		return refuse.Name(cause.NoChange, "cancellation by consent")
	case t.isNovated():
		return refuse.Number(cause.Novated, t.Number)
	}
	return p.checkByDayOfSettlement(p.firstToSettle(t))
}

func (p *Part) checkByDayOfSettlement(t *Trade) refuse.Refusal {
	if today := p.today(t); today > t.delivery {
		return refuse.Value(cause.SettlementPassed, "", today, t.delivery)
	}
	return refuse.None
}

// checkChangeOffered holds each part of a change to the market's functions.
func (p *Part) checkChangeOffered(t *Trade, c *message.Change) refuse.Refusal {
	m := p.marketOf(t)
	switch {
	case t.isInReversal():
		return refuse.Number(cause.AlreadyReversed, t.Number)
	case t.isSpreadLeg(), p.isWithheld(m, c):
		return refuse.Name(cause.NoChange, "new terms")
	case m.IsRepo && p.k.Now >= t.ends:
		return refuse.Value(cause.LastDayBegun, "", p.today(t), p.lastDayOf(t))
	case m.Offers(message.CanModify) && len(c.Securities) == 0:
		return refuse.None
	case t.Key.OpenEnded && (c.Quantity == 0 || !m.Offers(message.CanAmend)):
		return checkOpenChange(m, t, c)
	case onlyEnds(c) && c.End < t.Key.End && m.Offers(message.CanEndEarly):
		return refuse.None
	case !m.Offers(message.CanAmend):
		return refuse.Name(cause.NoChange, "amendment")
	}
	return p.checkByDayOfSettlement(t)
}

func checkOpenChange(m *reference.Market, t *Trade, c *message.Change) refuse.Refusal {
	switch {
	case c.IsSet() && !m.Offers(message.CanRerate):
		return refuse.Name(cause.NoChange, "a new rate")
	case len(c.Securities) != 0 && !m.Offers(message.CanSubstitute):
		return refuse.Name(cause.NoChange, "substitution")
	case c.Quantity != 0 && !m.Offers(message.CanPartialReturn):
		return refuse.Name(cause.NoChange, "a partial return")
	case c.Quantity >= t.Quantity:
		return refuse.Value(cause.NotPartial, "", c.Quantity, t.Quantity)
	}
	return refuse.None
}
