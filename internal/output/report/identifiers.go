package report

import (
	"cmp"

	"github.com/tenor/tenor/message"
)

// identifiers are the codes by which regulators know firms, markets and baskets. Each map
// is by name, and has every name, so an empty code is one that has yet to be given.
//
// Rows take them as they are read, so a code that is given late reaches earlier rows too.
type identifiers struct{ leis, mics, basketISINs map[string]string }

func newIdentifiers() identifiers {
	return identifiers{map[string]string{}, map[string]string{}, map[string]string{}}
}

func (ids identifiers) observe(event message.Event) {
	switch e := event.(type) {
	case *message.ParticipantAdded:
		ids.leis[text(e.Participant)] = text(e.LEI)
	case *message.MarketAdded:
		ids.mics[text(e.Market)] = text(e.MIC)
	case *message.BasketAdded:
		ids.basketISINs[text(e.Basket)] = text(e.ISIN)
	case *message.IdentifierSet:
		switch {
		case e.LEI != "":
			ids.leis[text(e.Participant)] = text(e.LEI)
		case e.MIC != "":
			ids.mics[text(e.Market)] = text(e.MIC)
		default:
			ids.basketISINs[text(e.Basket)] = text(e.ISIN)
		}
	}
}

func (ids identifiers) lei(firm string) string { return ids.leis[firm] }

func (ids identifiers) mic(market string) string { return ids.mics[market] }

// isin takes a security, or a basket, whose name serves if it is an ISIN.
func (ids identifiers) isin(name string) string {
	if own := ids.basketISINs[name]; own != "" || !message.ISIN(name).Valid() {
		return own
	}
	return name
}

// sftrBasket has SFTR's code for a basket without an ISIN.
func (ids identifiers) sftrBasket(name string) string { return cmp.Or(ids.isin(name), "NTAV") }

// lookup fills one column from another, where that is not empty.
type lookup struct {
	to, from int
	find     func(string) string
}

func (t *Table) lookUp(to, from string, find func(string) string) {
	t.lookups = append(t.lookups, lookup{t.placeOf(to) - 1, t.placeOf(from) - 1, find})
}

func (t *Table) complete(cells []string) {
	for _, l := range t.lookups {
		if cells[l.from] != "" {
			cells[l.to] = l.find(cells[l.from])
		}
	}
}
