package reference

import (
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/unit"
)

// Settling is a security on a day of delivery, which fixes its accrued interest and index ratio.
type Settling struct {
	security *Security
	date     unit.Date
	accrued  unit.Price
}

// On returns the security as it is priced for delivery on a date.
func (s *Security) On(date unit.Date) Settling { return Settling{s, date, s.Bond.Accrued(date)} }

// CheckPriced refuses a repo on a security whose cash cannot be worked out.
func (d Settling) CheckPriced() refuse.Refusal {
	if d.security.Clean == 0 {
		return refuse.Name(cause.NoPrice, d.security.Terms.ISIN)
	}
	return d.CheckPrice(d.security.Clean)
}

// CheckPrice matters for an inflation bond, and ex-dividend, when accrued interest is negative.
func (d Settling) CheckPrice(clean unit.Price) refuse.Refusal {
	switch s := d.security; {
	case s.Terms.InflationLinked && s.Ratio == 0 && len(s.ratios) == 0:
		return refuse.Name(cause.NoIndexRatio, s.Terms.ISIN)
	case s.Terms.InflationLinked && s.RatioOn(d.date) == 0:
		return refuse.Value(cause.NoIndexRatioOn, s.Terms.ISIN, d.date, 0)
	case s.Terms.InflationLinked && clean > maxIndexedPrice:
		return refuse.For(cause.BadIndexRatio)
	case d.Dirty(clean) <= 0:
		return refuse.Value(cause.DirtyNotPositive, s.Terms.ISIN, clean+d.accrued, 0)
	}
	return refuse.None
}

// Dirty returns what is paid for 100 nominal.
func (d Settling) Dirty(clean unit.Price) unit.Price {
	if !d.security.Terms.InflationLinked {
		return clean + d.accrued
	}
	return d.Indexed(clean + d.accrued)
}

// Indexed returns a real price times the day's index ratio, if there is one.
//
//go:noinline
func (d Settling) Indexed(price unit.Price) unit.Price {
	indexed, _ := finance.Indexed(price, d.security.RatioOn(d.date)) // within range, by maxIndexedPrice
	return indexed
}
