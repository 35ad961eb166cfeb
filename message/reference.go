package message

import (
	"cmp"

	"github.com/tenor/tenor/unit"
)

// AddSecurity lists a bond or a bill in some markets.
//
//wire:command 10 add_security
type AddSecurity struct {
	Security
	Days BusinessDays `json:"-"`
}

// Security is a bond's terms. A bill has no coupon and a frequency of 0.
type Security struct {
	ISIN            ISIN       `json:"isin"`
	Markets         []Market   `json:"markets"`
	Currency        Currency   `json:"currency"`
	Coupon          unit.Rate  `json:"coupon"`    // in per cent a year
	Frequency       uint8      `json:"frequency"` // coupons in a year: 1, 2, 4 or 12
	DayCount        DayCount   `json:"day_count"`
	IssueDate       unit.Date  `json:"issue_date"`
	MaturityDate    unit.Date  `json:"maturity_date"`
	FirstCouponDate unit.Date  `json:"first_coupon_date,omitempty"` // by default the first regular date after issue
	ExDividendDays  Days       `json:"ex_dividend_days,omitempty"`
	Calendar        Calendar   `json:"calendar,omitempty"` // for ExDividendDays
	InflationLinked bool       `json:"inflation_linked,omitempty"`
	Issuer          Issuer     `json:"issuer,omitempty"`
	Convention      Convention `json:"convention,omitempty" wire:"added=2"` // by default that of the ISIN's country
	Name            Label      `json:"name,omitempty" wire:"added=2"`       // for people, such as DBR 2.3 02/33
}

// Convention is a market's custom for a bond's coupon days, accrued interest and yield.
//
//wire:enum
type Convention uint8

// The values of Convention, each with its name in JSON.
const (
	StandardConvention Convention = iota + 1 // standard since=2
	ItalianConvention                        // italian since=2
)

// SecurityAdded gives a new security's terms.
//
//wire:event 10 security_added
type SecurityAdded struct{ Security }

// SetPrice sets the clean price from which repo cash is worked out. An inflation
// bond also needs its index ratio, which without a date holds until another is given.
//
//wire:command 11 set_price
type SetPrice struct {
	ISIN       ISIN        `json:"isin"`
	CleanPrice unit.Price  `json:"clean_price"`
	IndexRatio unit.Factor `json:"index_ratio,omitempty"`
	RatioDate  unit.Date   `json:"ratio_date,omitempty" wire:"added=2"` // the one day of delivery that IndexRatio is for
}

// PriceSet repeats SetPrice.
//
//wire:event 11 price_set
type PriceSet struct{ SetPrice }

// AddBasket lists a pool of general collateral in some markets.
//
//wire:command 12 add_basket
type AddBasket struct {
	Basket     Basket     `json:"basket"`
	Markets    []Market   `json:"markets"`
	ISINs      []ISIN     `json:"isins"`
	Allocation Allocation `json:"allocation,omitempty"`
	Bands      Bands      `json:"bands,omitempty"`
	ISIN       ISIN       `json:"isin,omitempty" wire:"added=2"` // the basket's own
}

// BasketAdded repeats AddBasket.
//
//wire:event 12 basket_added
type BasketAdded struct{ AddBasket }

// ProposeBasket offers a seller's own pool, for its RFQ trades in one market.
//
//wire:command 15 propose_basket
type ProposeBasket struct {
	Participant Participant `json:"participant"`
	Market      Market      `json:"market"`
	Basket      Basket      `json:"basket"`
	ISINs       []ISIN      `json:"isins"`
}

// BasketProposed repeats ProposeBasket, for the firm and the operator.
//
//wire:event 15 basket_proposed
type BasketProposed struct{ ProposeBasket }

// AdmitBasket makes a proposed pool eligible. It is announced without its seller's name.
//
//wire:command 16 admit_basket
type AdmitBasket struct {
	Basket Basket `json:"basket"`
}

// SetBasket replaces a basket's securities. Allocations already made stand.
//
//wire:command 17 set_basket
type SetBasket struct {
	Basket Basket `json:"basket"`
	ISINs  []ISIN `json:"isins"`
}

// BasketSet repeats SetBasket.
//
//wire:event 17 basket_set
type BasketSet struct{ SetBasket }

// SetReference gives the level at which a spread's reference trades, until the
// reference next trades outright.
//
//wire:command 18 set_reference
type SetReference struct {
	Instrument
	Quoted
}

func (m *SetReference) consistent() error { return cmp.Or(m.Book().consistent(), m.exactlyOne()) }

// ReferenceSet repeats SetReference.
//
//wire:event 18 reference_set
type ReferenceSet struct{ SetReference }

// SetBenchmarks lists the only securities that may be a spread's reference in a
// market. An empty list allows any. Orders against any other are cancelled.
//
//wire:command 79 set_benchmarks since=2
type SetBenchmarks struct {
	Market Market `json:"market"`
	ISINs  []ISIN `json:"isins"`
}

// BenchmarksSet repeats SetBenchmarks.
//
//wire:event 79 benchmarks_set since=2
type BenchmarksSet struct{ SetBenchmarks }

// SetFixing gives an overnight rate for a day.
//
//wire:command 70 set_fixing
type SetFixing struct {
	RateIndex RateIndex `json:"rate_index"`
	Date      unit.Date `json:"date"`
	Rate      unit.Rate `json:"rate"`
}

// FixingSet repeats SetFixing.
//
//wire:event 70 fixing_set
type FixingSet struct{ SetFixing }

// SetExchangeRate gives the units of a currency that one euro buys on a day, as
// the ECB publishes them. Invoices use it.
//
//wire:command 71 set_exchange_rate
type SetExchangeRate struct {
	Currency Currency    `json:"currency"`
	Date     unit.Date   `json:"date"`
	PerEuro  unit.Factor `json:"per_euro"`
}

// ExchangeRateSet repeats SetExchangeRate.
//
//wire:event 71 exchange_rate_set
type ExchangeRateSet struct{ SetExchangeRate }

// Admit brings existing participants, securities and baskets into a market.
//
//wire:command 14 admit
type Admit struct {
	Market       Market        `json:"market"`
	Participants []Participant `json:"participants,omitempty"`
	ISINs        []ISIN        `json:"isins,omitempty"`
	Baskets      []Basket      `json:"baskets,omitempty"`
}

// Admitted repeats Admit.
//
//wire:event 14 admitted
type Admitted struct{ Admit }
