package venue

import (
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/members"
	"github.com/tenor/tenor/message"
)

func (v *Venue) setIdentifier(f *members.Firm, c *message.SetIdentifier) refuse.Refusal {
	switch {
	case f != nil:
		v.members.SetLEI(f, c)
		return refuse.None
	case c.Market != "":
		return v.ref.SetMIC(c)
	}
	return v.ref.SetBasketISIN(c)
}

func (v *Venue) importIdentifier(c message.SetIdentifier) (effect, refuse.Refusal) {
	f, unknown := v.members.FindFirm(c.Participant)
	m := v.ref.MarketNamed(c.Market)
	b, _ := v.ref.FindBasket(c.Basket)
	switch {
	case c.Participant != "" && f == nil:
		return itemApplied, unknown
	case f != nil && f.LEI == c.LEI, m != nil && m.MIC == c.MIC, b != nil && b.ISIN == c.ISIN:
		return itemUnchanged, refuse.None
	}
	return itemApplied, v.setIdentifier(f, &c)
}

// alsoIdentify follows the import of a firm or a basket that the venue had. One that comes without an identifier keeps its own.
func (v *Venue) alsoIdentify(c message.SetIdentifier, result effect, r refuse.Refusal) (effect, refuse.Refusal) {
	if r.Refused() || c.LEI == "" && c.ISIN == "" {
		return result, r
	}
	identified, r := v.importIdentifier(c)
	if identified == itemApplied {
		result = itemApplied
	}
	return result, r
}
