package venue

import (
	"cmp"

	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/message"
)

// comparison sets what a venue holds beside what it would hold after an import.
type comparison struct {
	before, after *Venue
	item          message.ItemNumber
}

// compareItems counts the items as importItems does.
func (v *Venue) compareItems(c *message.Import, after *Venue) {
	both := &comparison{before: v, after: after}
	compareEach(both, c.Participants, (*Venue).heldParticipant)
	compareEach(both, c.Securities, (*Venue).heldSecurity)
	compareEach(both, c.Prices, (*Venue).heldPrice)
	compareEach(both, c.Baskets, (*Venue).heldBasket)
	compareEach(both, c.Credit, (*Venue).heldCredit)
	both.item += message.ItemNumber(len(c.Holidays)) // which replace nothing
	compareEach(both, c.Fixings, (*Venue).heldFixing)
	compareEach(both, c.Identifiers, (*Venue).heldIdentifier)
}

func compareEach[Item any](c *comparison, items []Item, held func(*Venue, *Item, *message.HeldItem) bool) {
	for i := range items {
		c.item++
		e := &message.ImportCompared{Item: c.item}
		if held(c.before, &items[i], &e.Old) && held(c.after, &items[i], &e.New) &&
			!same(&message.ImportCompared{Old: e.Old}, &message.ImportCompared{Old: e.New}) {
			c.before.k.Emit(kernel.ToSender, e)
		}
	}
}

func (v *Venue) heldParticipant(c *message.AddParticipant, held *message.HeldItem) bool {
	f := v.members.FirmNamed(c.Participant)
	if f == nil {
		return false
	}
	firm := message.AddParticipant{Participant: f.Name, LEI: f.LEI, Profile: f.Profile}
	for _, s := range f.Seats {
		if m := v.ref.Market(s.Market); f.IsIn(m) {
			firm.Markets = append(firm.Markets, m.Name)
		}
	}
	held.Participant = message.Some(firm)
	return true
}

func (v *Venue) heldSecurity(c *message.Security, held *message.HeldItem) bool {
	s, _ := v.ref.FindSecurity(c.ISIN)
	if s != nil {
		held.Security = message.Some(v.ref.DescribeSecurity(s))
	}
	return s != nil
}

func (v *Venue) heldPrice(c *message.ImportedPrice, held *message.HeldItem) bool {
	s, _ := v.ref.FindSecurity(c.ISIN)
	if s == nil || s.Clean == 0 {
		return false
	}
	held.Price = message.Some(message.SetPrice{ISIN: c.ISIN, CleanPrice: s.Clean, IndexRatio: s.RatioOn(c.RatioDate), RatioDate: c.RatioDate})
	return true
}

func (v *Venue) heldBasket(c *message.AddBasket, held *message.HeldItem) bool {
	b, _ := v.ref.FindBasket(c.Basket)
	if b != nil {
		held.Basket = message.Some(v.ref.DescribeBasket(b))
	}
	return b != nil
}

func (v *Venue) heldCredit(c *message.SetCredit, held *message.HeldItem) bool {
	held.Credit.Value, held.Credit.Set = v.members.DescribeCredit(c)
	return held.Credit.Set
}

func (v *Venue) heldFixing(c *message.SetFixing, held *message.HeldItem) bool {
	rate, known := reference.RateFixedOn(v.ref.Fixings(c.RateIndex), c.Date)
	held.Fixing = message.Some(message.SetFixing{RateIndex: c.RateIndex, Date: c.Date, Rate: rate})
	return known
}

func (v *Venue) heldIdentifier(c *message.SetIdentifier, held *message.HeldItem) bool {
	id := message.SetIdentifier{Participant: c.Participant, Market: c.Market, Basket: c.Basket}
	if f := v.members.FirmNamed(c.Participant); f != nil {
		id.LEI = f.LEI
	} else if m := v.ref.MarketNamed(c.Market); m != nil {
		id.MIC = m.MIC
	} else if b, _ := v.ref.FindBasket(c.Basket); b != nil {
		id.ISIN = b.ISIN
	}
	held.Identifier = message.Some(id)
	return cmp.Or(string(id.LEI), string(id.MIC), string(id.ISIN)) != ""
}
