package lives

import "time"

type market struct {
	name, rulebook, segment, currency, calendar string
	cleared, bonds                              bool
	basis                                       int64
	noticeDays                                  int
	isins                                       []string
}

const eurex = "eurex-repo-2026"

var (
	firms = []string{"A", "B", "C"}
	euros = []string{"DE0001135275", "DE0001102580", "DE0001141851"}
	gilts = []string{"GB00B16NNR78", "GB00B24FF097"}

	bilateral = &market{name: "REPO", rulebook: "brokertec-repo-2024", currency: "EUR", calendar: "TARGET", basis: 360, noticeDays: 1, isins: euros}
	sterling  = &market{name: "GILT", rulebook: "brokertec-mtf-2021", currency: "GBP", calendar: "UK", basis: 365, isins: gilts}
	spreads   = &market{name: "SPREAD", rulebook: "brokertec-repo-2020", currency: "EUR", calendar: "TARGET", cleared: true, basis: 360, isins: euros}
	special   = &market{name: "SPECIAL", rulebook: eurex, segment: "special", currency: "EUR", calendar: "TARGET", cleared: true, basis: 360, noticeDays: 1, isins: euros}
	cashGC    = &market{name: "CASH-GC", rulebook: eurex, segment: "gc", currency: "EUR", calendar: "TARGET", cleared: true, basis: 360, noticeDays: 1, isins: euros}
	bonds     = &market{name: "BOND", rulebook: "brokertec-bonds-2019", currency: "EUR", calendar: "TARGET", bonds: true, basis: 360, isins: euros}
	markets   = []*market{bilateral, sterling, spreads, special, cashGC, bonds}
)

// security pays a coupon on payday, which a run passes, and so on at its frequency.
type security struct {
	coupon, dayCount string
	frequency        int
	payday           day
}

var securities = map[string]security{
	euros[0]: {"4", "ACT/ACT-ICMA", 1, date("2027-03-21")}, // a Sunday
	euros[1]: {"2.625", "ACT/ACT-ICMA", 2, date("2027-04-07")},
	euros[2]: {"1.3", "30E/360", 1, date("2027-04-01")},
	gilts[0]: {"4.25", "ACT/ACT-ICMA", 2, date("2027-03-24")},
	gilts[1]: {"4.75", "ACT/365F", 2, date("2027-04-08")},
}

func (s security) payment() number { return div(decimal(s.coupon), whole(int64(s.frequency))) }

func (s security) paidOn(nominal int64) number {
	return cents(mul(whole(nominal), percent(s.payment())))
}

// accrued is per 100 nominal.
func (s security) accrued(on day) number {
	from, to := s.payday.plusMonths(-12/s.frequency), s.payday
	for to <= on {
		from, to = to, to.plusMonths(12/s.frequency)
	}
	switch s.dayCount {
	case "30E/360":
		count := func(t time.Time) int64 { return int64(t.Year()*360 + int(t.Month())*30 + min(t.Day(), 30)) }
		return mul(decimal(s.coupon), div(whole(count(on.midnight())-count(from.midnight())), whole(360)))
	case "ACT/365F":
		return mul(decimal(s.coupon), div(whole(int64(on-from)), whole(365)))
	}
	return mul(s.payment(), div(whole(int64(on-from)), whole(int64(to-from))))
}
