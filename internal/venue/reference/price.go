package reference

import (
	"cmp"
	"slices"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// These two keep an indexed price, accrued interest and all, within unit.MaxPrice.
const (
	maxIndexRatio   unit.Factor = 10 * unit.Scale
	maxIndexedPrice unit.Price  = 9000 * unit.Scale
)

// maxDatedRatios is for one security. Ratios for past days make way for new ones.
const maxDatedRatios = 400

// datedRatio is an inflation bond's index ratio for delivery on one day.
type datedRatio struct {
	date  unit.Date
	ratio unit.Factor
}

// SetPrice gives a security its clean price, and perhaps an index ratio.
func (p *Part) SetPrice(c *message.SetPrice) refuse.Refusal {
	s, r := p.FindSecurity(c.ISIN)
	if r.Refused() {
		return r
	}
	at, isKnown := s.searchRatios(c.RatioDate)
	isFull := c.RatioDate != 0 && !isKnown && len(s.ratios) == maxDatedRatios
	switch {
	case c.CleanPrice <= 0:
		return refuse.Name(cause.MustBePositive, "clean_price")
	case c.RatioDate != 0 && c.IndexRatio == 0:
		return refuse.Name(cause.MustBePositive, "index_ratio")
	case c.IndexRatio != 0 && !s.Terms.InflationLinked, !ratioFits(s.Bond, c.IndexRatio), s.Terms.InflationLinked && c.CleanPrice > maxIndexedPrice:
		return refuse.For(cause.BadIndexRatio)
	case isFull && (at == 0 || s.ratios[0].date >= p.k.Now.Date()-1): // it may still be yesterday in a market
		return refuse.TooMany("dated index ratios for one security", maxDatedRatios)
	}
	s.Clean = c.CleanPrice
	s.Prices++
	switch {
	case c.RatioDate == 0:
		s.Ratio = cmp.Or(c.IndexRatio, s.Ratio)
		s.Bond.IndexRatio = s.Ratio
	case isKnown:
		s.ratios[at].ratio = c.IndexRatio
	default:
		s.ratios = slices.Insert(s.ratios, at, datedRatio{c.RatioDate, c.IndexRatio})
		s.ratios = slices.Delete(s.ratios, 0, max(0, len(s.ratios)-maxDatedRatios))
	}
	p.k.Emit(kernel.ToEveryone, &message.PriceSet{SetPrice: *c})
	return refuse.None
}

func ratioFits(bond finance.Bond, ratio unit.Factor) bool {
	bond.IndexRatio = ratio
	return ratio <= maxIndexRatio && bond.Fault() == finance.NoFault
}

// HasPrice reports whether SetPrice would change nothing.
func (s *Security) HasPrice(c *message.SetPrice) bool {
	if s.Clean == 0 || s.Clean != c.CleanPrice {
		return false
	}
	if c.RatioDate == 0 {
		return s.Ratio == cmp.Or(c.IndexRatio, s.Ratio)
	}
	at, isKnown := s.searchRatios(c.RatioDate)
	return isKnown && s.ratios[at].ratio == c.IndexRatio
}

func (s *Security) searchRatios(date unit.Date) (int, bool) {
	return slices.BinarySearchFunc(s.ratios, date, func(r datedRatio, date unit.Date) int { return cmp.Compare(r.date, date) })
}

// HasRatioFor reports whether a day of delivery has an index ratio of its own.
func (s *Security) HasRatioFor(date unit.Date) bool {
	_, isKnown := s.searchRatios(date)
	return isKnown
}

// RatioOn returns the index ratio for a day of delivery, or else the one without a date. Zero is none.
func (s *Security) RatioOn(date unit.Date) unit.Factor {
	if at, isKnown := s.searchRatios(date); isKnown {
		return s.ratios[at].ratio
	}
	return s.Ratio
}
