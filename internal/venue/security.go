package venue

import (
	"cmp"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

type securityID uint32

type security struct {
	id      securityID
	terms   message.Security
	markets marketSet
	clean   unit.Price   // zero until the operator sets it
	ratio   unit.Factor  // an inflation bond's, and likewise
	bond    finance.Bond `wire:"-"`
}

// These two keep an indexed price, accrued interest and all, within unit.MaxPrice.
const (
	maxIndexRatio   unit.Factor = 10 * unit.Scale
	maxIndexedPrice unit.Price  = 9000 * unit.Scale
)

var causeOfFault = [...]message.Cause{
	finance.BadCoupon:      cause.BadCoupon,
	finance.BadFrequency:   cause.BadFrequency,
	finance.BadLife:        cause.BadLife,
	finance.BadFirstCoupon: cause.BadFirstCoupon,
	finance.BadExDividend:  cause.BadExDividend,
	finance.BadIndexRatio:  cause.BadIndexRatio,
	finance.BadDayCount:    cause.BadDayCount,
}

func (v *Venue) addSecurity(c *message.AddSecurity) refusal {
	markets, r := v.marketsNamed(c.Markets)
	if refused(r) {
		return r
	}
	if r := v.checkNewSecurity(&c.Security); refused(r) {
		return r
	}
	var cal *calendar
	if c.Calendar != "" {
		if cal, r = v.calendarFor(c.Calendar, c.Days); refused(r) {
			return r
		}
	} else if c.ExDividendDays > 0 && len(markets) > 0 {
		cal, c.Calendar = markets[0].calendar, markets[0].calendar.name
	}
	s := &security{id: securityID(len(v.securities) + 1), terms: c.Security, bond: bondOf(&c.Security, cal)}
	if fault := s.bond.Fault(); fault != finance.NoFault {
		return refuse(causeOfFault[fault])
	}
	if cal != nil {
		v.keepCalendar(cal)
	}
	s.markets.add(markets...)
	v.securities = append(v.securities, s)
	v.names.securities[s.terms.ISIN] = s
	v.emit(toEveryone, &message.SecurityAdded{Security: c.Security})
	return done
}

func (v *Venue) checkNewSecurity(terms *message.Security) refusal {
	_, knownCurrency := finance.LookupCurrency(string(terms.Currency))
	switch {
	case v.names.securities[terms.ISIN] != nil:
		return refuseOf(cause.DuplicateName, terms.ISIN)
	case len(v.securities) == maxSecurities:
		return tooMany("securities", maxSecurities)
	case !terms.ISIN.Valid():
		return refuseOf(cause.BadISIN, terms.ISIN)
	case !knownCurrency:
		return refuseOf(cause.UnknownCurrency, terms.Currency)
	}
	return done
}

func bondOf(terms *message.Security, cal *calendar) finance.Bond {
	bond := finance.Bond{
		Coupon: terms.Coupon, Frequency: int(terms.Frequency), DayCount: finance.DayCount(terms.DayCount),
		Issue: terms.IssueDate, FirstCoupon: terms.FirstCouponDate, Maturity: terms.MaturityDate,
		ExDividendDays: int(terms.ExDividendDays),
	}
	if cal != nil {
		bond.Calendar = cal.days
	}
	return bond
}

func (v *Venue) security(isin message.ISIN) (*security, refusal) {
	if s := v.names.securities[isin]; s != nil {
		return s, done
	}
	return nil, refuseOf(cause.UnknownSecurity, isin)
}

func (v *Venue) setPrice(c *message.SetPrice) refusal {
	s, r := v.security(c.ISIN)
	if refused(r) {
		return r
	}
	if c.CleanPrice <= 0 {
		return refuseOf(cause.MustBePositive, "clean_price")
	}
	indexed := s.bond
	indexed.IndexRatio = cmp.Or(c.IndexRatio, s.ratio)
	if c.IndexRatio != 0 && !s.terms.InflationLinked || c.IndexRatio > maxIndexRatio || indexed.Fault() != finance.NoFault ||
		s.terms.InflationLinked && c.CleanPrice > maxIndexedPrice {
		return refuse(cause.BadIndexRatio)
	}
	s.clean, s.ratio, s.bond = c.CleanPrice, indexed.IndexRatio, indexed
	v.emit(toEveryone, &message.PriceSet{SetPrice: *c})
	return done
}

// checkLife refuses a delivery, and a return, outside the security's life.
func (s *security) checkLife(first, last unit.Date) refusal {
	if first < s.bond.Issue {
		return refuseValue(cause.BeforeIssue, s.terms.ISIN, first, s.bond.Issue)
	}
	if last >= s.bond.Maturity {
		return refuseValue(cause.NotBeforeMaturity, s.terms.ISIN, last, s.bond.Maturity)
	}
	return done
}

// checkPriced refuses a repo on a security whose cash cannot be worked out.
func (s *security) checkPriced(accrued unit.Price) refusal {
	if s.clean == 0 {
		return refuseOf(cause.NoPrice, s.terms.ISIN)
	}
	return s.checkPrice(s.clean, accrued)
}

// checkPrice matters for an inflation bond, and ex-dividend, when accrued interest is negative.
func (s *security) checkPrice(clean, accrued unit.Price) refusal {
	switch {
	case s.terms.InflationLinked && s.ratio == 0:
		return refuseOf(cause.NoIndexRatio, s.terms.ISIN)
	case s.terms.InflationLinked && clean > maxIndexedPrice:
		return refuse(cause.BadIndexRatio)
	case s.dirty(clean, accrued) <= 0:
		return refuseValue(cause.DirtyNotPositive, s.terms.ISIN, clean+accrued, 0)
	}
	return done
}

// dirty returns what is paid for 100 nominal.
func (s *security) dirty(clean, accrued unit.Price) unit.Price {
	if s.ratio == 0 {
		return clean + accrued
	}
	indexed, _ := finance.Indexed(clean+accrued, s.ratio) // within range, by maxIndexedPrice
	return indexed
}
