package members

import (
	"slices"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/risk"
	"github.com/tenor/tenor/unit"
)

// listing is the firms that a participant will trade one basket with.
type listing struct {
	basket reference.BasketID
	firms  []kernel.FirmID
}

// SetCounterparties replaces a firm's list for a basket.
func (p *Part) SetCounterparties(f *Firm, c *message.SetCounterparties) refuse.Refusal {
	others, r := p.FindFirms(c.Counterparties)
	if r.Refused() {
		return r
	}
	in, r := p.ref.Locate(&message.Book{Market: c.Market, Basket: c.Basket})
	switch {
	case r.Refused():
		return r
	case f.SeatIn(in.Market) == nil:
		return f.CheckSeated(in.Market)
	case in.Market.Terms.Faces.Value != message.FacesListed:
		return refuse.Name(cause.NoFunction, "lists of counterparties")
	}
	listed, s := listing{in.Basket.ID, sortedIDs(others)}, f.SeatIn(in.Market)
	s.listings = append(slices.DeleteFunc(s.listings, func(l listing) bool { return l.basket == listed.basket }), listed)
	p.changeCredit() // lists stand in for it
	p.k.Emit(kernel.ToFirm(f.ID), &message.CounterpartiesSet{SetCounterparties: *c})
	return refuse.None
}

func (f *Firm) lists(other *Firm, m *reference.Market, basket reference.BasketID) bool {
	s := f.SeatIn(m)
	return s != nil && slices.ContainsFunc(s.listings, func(l listing) bool { return l.basket == basket && slices.Contains(l.firms, other.ID) })
}

// CheckLine covers credit, and the lists that some markets have in its place.
func (p *Part) CheckLine(b *reference.Book, one, other *Firm, quantity unit.Nominal) refuse.Refusal {
	if r := checkListed(&b.Instrument, one, other); r.Refused() {
		return r
	}
	return p.CheckCredit(one.ID, other.ID, b.Market, quantity)
}

// CheckLineHolds is CheckLine for a quantity that the line has counted already.
func (p *Part) CheckLineHolds(in reference.Instrument, one, other *Firm, quantity unit.Nominal) refuse.Refusal {
	r := checkListed(&in, one, other)
	if in.Market.Bilateral && one != other && !p.credit.lines.IsWithin(risk.Firm(one.ID), risk.Firm(other.ID), CoverOf(in.Market)) {
		r = r.Or(refuse.Number(cause.NoCredit, quantity))
	}
	return r
}

func checkListed(in *reference.Instrument, one, other *Firm) refuse.Refusal {
	if m := in.Market; m.Terms.Faces.Value == message.FacesListed && (!one.lists(other, m, in.ID().Basket) || !other.lists(one, m, in.ID().Basket)) {
		return refuse.Name(cause.NotListedByEachOther, in.Label())
	}
	return refuse.None
}

// CheckFaces refuses two firms that may never trade with each other in a market.
func CheckFaces(m *reference.Market, one, other *Firm) refuse.Refusal {
	switch {
	case one == other:
		return refuse.For(cause.OwnQuote)
	case !canFace(m.Terms.Faces.Value, &one.Profile, &other.Profile):
		return refuse.Name(cause.CannotFace, m.Name)
	}
	return refuse.None
}

func canFace(faces message.Faces, a, b *message.Profile) bool {
	selects := func(kind message.Select) bool {
		return a.Select == kind && b.Qualified() || b.Select == kind && a.Qualified()
	}
	switch faces {
	case message.FacesQualified:
		return a.Qualified() || b.Qualified()
	case message.FacesSelectInvest:
		return selects(message.SelectInvest)
	case message.FacesSelectFinance:
		return selects(message.SelectFinance)
	default:
		return true
	}
}
