package reference

import (
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// SecurityID is the venue's number for a security, from 1.
type SecurityID uint32

// Security is a bond or a bill, and its latest price.
//
//wire:shared
type Security struct {
	ID       SecurityID
	Terms    message.Security
	former   []message.Security `wire:"added=2"` // its terms before each correction
	Markets  MarketSet
	delisted MarketSet    `wire:"added=2"` // which it has left, and may since have joined again
	Clean    unit.Price   // zero until the operator sets it
	Ratio    unit.Factor  // an inflation bond's, and likewise
	ratios   []datedRatio `wire:"added=2"` // in order of date
	Bond     finance.Bond `wire:"-"`
	Prices   uint64       `wire:"-"` // counts them, so that others know when what they worked out is stale
}

var causeOfFault = [...]message.Cause{
	finance.BadCoupon:      cause.BadCoupon,
	finance.BadFrequency:   cause.BadFrequency,
	finance.BadLife:        cause.BadLife,
	finance.BadFirstCoupon: cause.BadFirstCoupon,
	finance.BadExDividend:  cause.BadExDividend,
	finance.BadIndexRatio:  cause.BadIndexRatio,
	finance.BadDayCount:    cause.BadDayCount,
}

// AddSecurity lists a new security in some markets.
func (p *Part) AddSecurity(c *message.AddSecurity) refuse.Refusal {
	markets, r := p.FindMarkets(c.Markets)
	if r.Refused() {
		return r
	}
	if r := p.checkNewSecurity(&c.Security); r.Refused() {
		return r
	}
	terms := c.Security
	cal, r := p.completeTerms(&terms, c.Days, markets)
	if r.Refused() {
		return r
	}
	s := &Security{ID: SecurityID(len(p.Securities) + 1), Terms: terms, Bond: bondOf(&terms, cal)}
	p.keepCalendar(cal)
	s.Markets.add(markets...)
	p.Securities = append(p.Securities, s)
	p.securities[s.Terms.ISIN] = s
	p.k.Emit(kernel.ToEveryone, &message.SecurityAdded{Security: terms})
	return refuse.None
}

// completeTerms fills in a security's defaults and checks its bond. It returns its calendar, if it has one, for keepCalendar.
func (p *Part) completeTerms(terms *message.Security, days message.BusinessDays, markets []*Market) (cal *Calendar, r refuse.Refusal) {
	p.giveConvention(terms)
	if terms.Calendar == "" && terms.ExDividendDays > 0 && len(markets) > 0 {
		terms.Calendar = markets[0].SettlementCalendar()
	}
	if terms.Calendar != "" {
		if cal, r = p.calendarFor(terms.Calendar, days); r.Refused() {
			return nil, r
		}
	}
	bond := bondOf(terms, cal)
	fault := bond.Fault()
	if !p.k.Has(rules.BondsKeepConventions) && (fault == finance.NoFault || fault > finance.BadFirstCoupon) && bond.LeavesMonthEnd() {
		fault = finance.BadFirstCoupon
	}
	return cal, refuse.For(causeOfFault[fault])
}

func (p *Part) giveConvention(terms *message.Security) {
	if terms.Convention == 0 && finance.IsItalian(string(terms.ISIN)) && p.k.Has(rules.BondsKeepConventions) {
		terms.Convention = message.ItalianConvention
	}
}

func (p *Part) checkNewSecurity(terms *message.Security) refuse.Refusal {
	switch {
	case p.securities[terms.ISIN] != nil:
		return refuse.Name(cause.DuplicateName, terms.ISIN)
	case len(p.Securities) == maxSecurities:
		return refuse.TooMany("securities", maxSecurities)
	case !terms.ISIN.Valid():
		return refuse.Name(cause.BadISIN, terms.ISIN)
	}
	return CheckCurrency(terms.Currency).Or(p.CheckNewName(string(terms.Name)))
}

// CheckCurrency refuses a currency whose cash the venue cannot work out.
func CheckCurrency(code message.Currency) refuse.Refusal {
	if _, known := finance.LookupCurrency(string(code)); !known {
		return refuse.Name(cause.UnknownCurrency, code)
	}
	return refuse.None
}

func bondOf(terms *message.Security, cal *Calendar) finance.Bond {
	bond := finance.Bond{
		Coupon: terms.Coupon, Frequency: int(terms.Frequency), DayCount: finance.DayCount(terms.DayCount),
		Issue: terms.IssueDate, FirstCoupon: terms.FirstCouponDate, Maturity: terms.MaturityDate,
		ExDividendDays: int(terms.ExDividendDays), Italian: terms.Convention == message.ItalianConvention,
	}
	if cal != nil {
		bond.Calendar = cal.days
	}
	return bond
}

// Security returns the security with an id.
func (p *Part) Security(id SecurityID) *Security { return p.Securities[id-1] }

// FindSecurity returns nil, and a refusal, if there is none.
func (p *Part) FindSecurity(isin message.ISIN) (*Security, refuse.Refusal) {
	if s := p.securities[isin]; s != nil {
		return s, refuse.None
	}
	return nil, refuse.Name(cause.UnknownSecurity, isin)
}

// CheckLife refuses a delivery, and a return, outside the security's life.
func (s *Security) CheckLife(first, last unit.Date) refuse.Refusal {
	if first < s.Bond.Issue {
		return refuse.Value(cause.BeforeIssue, s.Terms.ISIN, first, s.Bond.Issue)
	}
	if last >= s.Bond.Maturity {
		return refuse.Value(cause.NotBeforeMaturity, s.Terms.ISIN, last, s.Bond.Maturity)
	}
	return refuse.None
}
