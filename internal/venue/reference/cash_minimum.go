package reference

import (
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/unit"
)

// HasCashMinimum holds for a special in a segment, whose minimum either its nominal or its start cash may reach.
func (p *Part) HasCashMinimum(in *Instrument) bool {
	return in.Security != nil && in.Market.About.Segment != 0 && in.Market.IsRepo && p.k.Has(rules.SpecialsCountCash)
}

// CheckSize is Sizes.Check for a quote, a take or an offer.
func (p *Part) CheckSize(b *Book, sizes Sizes, field string, size unit.Nominal) refuse.Refusal {
	if 0 < size && size < sizes.Minimum && p.HasCashMinimum(&b.Instrument) && !b.badShape && !b.badDates && !p.CheckCash(b, 0, size).Refused() {
		sizes = sizes.Given(b.Value(0, size))
	}
	return sizes.Check(field, size)
}

// Given returns the sizes for a trade that HasCashMinimum, and has some start cash.
func (s Sizes) Given(cash unit.Cash) Sizes {
	if cash >= AsCash(s.Minimum) {
		s.Minimum = AnySize.Minimum
	}
	return s
}
