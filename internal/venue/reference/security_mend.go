package reference

import (
	"cmp"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/message"
)

// Edition is a security's terms as they were before its nth correction. Zero is the terms that it has now.
type Edition uint8

const maxCorrections = 100

// Correction is new terms for a security, which have been checked.
type Correction struct {
	Security *Security
	Terms    message.Security
	calendar *Calendar
}

// CheckCorrection holds the terms that a security would have to the rules for a new one.
func (p *Part) CheckCorrection(c *message.CorrectSecurity) (Correction, refuse.Refusal) {
	s, r := p.FindSecurity(c.ISIN)
	if r.Refused() {
		return Correction{}, r
	}
	if len(s.former) == maxCorrections {
		return Correction{}, refuse.TooMany("corrections to one security", maxCorrections)
	}
	terms := corrected(s.Terms, c)
	if r := CheckCurrency(terms.Currency).Or(p.CheckNewName(string(c.Name))); r.Refused() {
		return Correction{}, r
	}
	markets, _ := p.FindMarkets(p.NamesIn(s.Markets))
	cal, r := p.completeTerms(&terms, c.Days, markets)
	if r.Refused() {
		return Correction{}, r
	}
	if sameTerms(&terms, &s.Terms) && terms.Name == s.Terms.Name {
		return Correction{}, refuse.Name(cause.CorrectsNothing, c.ISIN)
	}
	largest := s.Ratio
	for _, dated := range s.ratios {
		largest = max(largest, dated.ratio)
	}
	if terms.InflationLinked && (!ratioFits(bondOf(&terms, cal), largest) || s.Clean > maxIndexedPrice) {
		return Correction{}, refuse.For(cause.BadIndexRatio)
	}
	return Correction{s, terms, cal}, refuse.None
}

func corrected(t message.Security, c *message.CorrectSecurity) message.Security {
	if c.Frequency.Or(t.Frequency) == 0 {
		t.FirstCouponDate = 0 // a bill has none
	}
	t.Currency, t.Coupon, t.Frequency, t.DayCount = c.Currency.Or(t.Currency), c.Coupon.Or(t.Coupon), c.Frequency.Or(t.Frequency), c.DayCount.Or(t.DayCount)
	t.IssueDate, t.FirstCouponDate, t.MaturityDate = c.IssueDate.Or(t.IssueDate), c.FirstCouponDate.Or(t.FirstCouponDate), c.MaturityDate.Or(t.MaturityDate)
	t.ExDividendDays, t.Calendar = c.ExDividendDays.Or(t.ExDividendDays), c.Calendar.Or(t.Calendar)
	t.InflationLinked, t.Issuer, t.Convention = c.InflationLinked.Or(t.InflationLinked), c.Issuer.Or(t.Issuer), c.Convention.Or(t.Convention)
	t.Name = cmp.Or(c.Name, t.Name)
	return t
}

// CorrectionTo returns the command that gives a security all of some terms.
func CorrectionTo(t *message.Security) *message.CorrectSecurity {
	return &message.CorrectSecurity{
		ISIN: t.ISIN, Name: t.Name, Currency: message.Some(t.Currency), Coupon: message.Some(t.Coupon), Frequency: message.Some(t.Frequency),
		DayCount: message.Some(t.DayCount), IssueDate: message.Some(t.IssueDate), MaturityDate: message.Some(t.MaturityDate),
		FirstCouponDate: message.Some(t.FirstCouponDate), ExDividendDays: message.Some(t.ExDividendDays), Calendar: message.Some(t.Calendar),
		InflationLinked: message.Some(t.InflationLinked), Issuer: message.Some(t.Issuer), Convention: message.Some(t.Convention),
	}
}

// IsRenaming reports whether only the security's name changes.
func (c *Correction) IsRenaming() bool { return sameTerms(&c.Terms, &c.Security.Terms) }

// Rename makes no edition, since nothing is priced on a name.
func (p *Part) Rename(s *Security, name message.Label) {
	s.Terms.Name = name
	p.tellCorrected(s)
}

// DescribeSecurity returns a security's terms, with the markets that list it now.
func (p *Part) DescribeSecurity(s *Security) message.Security {
	terms := s.Terms
	terms.Markets = p.NamesIn(s.Markets)
	return terms
}

func (p *Part) tellCorrected(s *Security) {
	p.k.Emit(kernel.ToEveryone, &message.SecurityCorrected{Security: p.DescribeSecurity(s)})
}

func sameTerms(a, b *message.Security) bool {
	return a.Currency == b.Currency && a.Coupon == b.Coupon && a.Frequency == b.Frequency && a.DayCount == b.DayCount &&
		a.IssueDate == b.IssueDate && a.FirstCouponDate == b.FirstCouponDate && a.MaturityDate == b.MaturityDate &&
		a.ExDividendDays == b.ExDividendDays && a.Calendar == b.Calendar &&
		a.InflationLinked == b.InflationLinked && a.Issuer == b.Issuer && a.Convention == b.Convention
}

// MissingConventions returns a correction for each security that older rules listed without its country's convention.
func (p *Part) MissingConventions() (corrections []Correction) {
	for _, s := range p.Securities {
		terms := s.Terms
		if p.giveConvention(&terms); terms.Convention != s.Terms.Convention {
			corrections = append(corrections, Correction{s, terms, p.calendars[terms.Calendar]})
		}
	}
	return corrections
}

// Correct gives a security its new terms. Its price stands. It returns the edition that the old terms now are.
func (p *Part) Correct(c *Correction) Edition {
	s := c.Security
	p.keepCalendar(c.calendar)
	s.former = append(s.former, s.Terms)
	p.setTerms(s, c.Terms)
	p.tellCorrected(s)
	return Edition(len(s.former))
}

func (p *Part) setTerms(s *Security, terms message.Security) {
	if !terms.InflationLinked {
		s.Ratio, s.ratios = 0, nil
	}
	s.Terms, s.Bond = terms, bondOf(&terms, p.calendars[terms.Calendar])
	s.Bond.IndexRatio = s.Ratio
}

// SecurityAsOf returns a security with the terms of an edition, for pricing alone.
func (p *Part) SecurityAsOf(id SecurityID, edition Edition) *Security {
	s := p.Security(id)
	if edition != 0 {
		s = new(*s)
		p.setTerms(s, s.former[edition-1])
	}
	return s
}

// Concerns reports whether a book of any market is in the security, or against it.
func (s *Security) Concerns(key *Key) bool {
	return key.Security == s.ID || key.againstSecurity == s.ID
}
