package venue

import (
	"slices"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// listing is the firms that a participant will trade one basket with.
type listing struct {
	basket basketID
	firms  []FirmID
}

func (v *Venue) setCounterparties(f *firm, c *message.SetCounterparties) refusal {
	others, r := v.firmsNamed(c.Counterparties)
	if refused(r) {
		return r
	}
	in, r := v.locate(&message.Book{Market: c.Market, Basket: c.Basket})
	switch {
	case refused(r):
		return r
	case f.seatIn(in.market) == nil:
		return refuseOf(cause.NotInMarket, c.Market)
	case in.market.terms.Faces.Value != message.FacesListed:
		return refuseOf(cause.NoFunction, "lists of counterparties")
	}
	listed := listing{in.basket.id, sortedIDs(others)}
	s := f.seatIn(in.market)
	s.listings = append(slices.DeleteFunc(s.listings, func(l listing) bool { return l.basket == listed.basket }), listed)
	v.books.creditChanged = v.seq
	v.emit(toFirm(f), &message.CounterpartiesSet{SetCounterparties: *c})
	return done
}

func (f *firm) lists(other *firm, m *market, basket basketID) bool {
	s := f.seatIn(m)
	return s != nil && slices.ContainsFunc(s.listings, func(l listing) bool { return l.basket == basket && slices.Contains(l.firms, other.id) })
}

// checkPair holds two firms to the rules on who may trade with whom, for a trade
// that is made whole, outside a walk.
func (v *Venue) checkPair(b *orderBook, buyer, seller *firm, quantity unit.Nominal) refusal {
	m := b.market
	switch {
	case buyer == seller:
		return refuse(cause.OwnQuote)
	case !canFace(m.terms.Faces.Value, &buyer.profile, &seller.profile):
		return refuseOf(cause.CannotFace, m.name)
	}
	return first(v.checkNetBorrowing(b, seller, quantity), b.checkLine(buyer, seller, quantity))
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

// checkLine covers credit, and the lists that some markets have in its place.
func (b *orderBook) checkLine(one, other *firm, quantity unit.Nominal) refusal {
	m := b.market
	if m.terms.Faces.Value == message.FacesListed && (!one.lists(other, m, b.key.basket) || !other.lists(one, m, b.key.basket)) {
		return refuseOf(cause.NotListedByEachOther, b.label())
	}
	return m.checkCredit(one.id, other.id, quantity)
}
