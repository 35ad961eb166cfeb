package message

import "github.com/tenor/tenor/unit"

// RemoveHolidays opens a calendar on some of its holidays, from today on.
//
//wire:command 130 remove_holidays since=2
type RemoveHolidays struct {
	Calendar Calendar    `json:"calendar"`
	Dates    []unit.Date `json:"dates"`
}

// HolidaysRemoved repeats RemoveHolidays.
//
//wire:event 130 holidays_removed since=2
type HolidaysRemoved struct{ RemoveHolidays }

// CorrectSecurity changes the terms that it gives, and ends the security's orders,
// quotes, offers and requests. Its live trades keep their cash. A new name alone ends nothing.
//
//wire:command 131 correct_security since=2
type CorrectSecurity struct {
	ISIN            ISIN                 `json:"isin"`
	Currency        Optional[Currency]   `json:"currency"`
	Coupon          Optional[unit.Rate]  `json:"coupon"`
	Frequency       Optional[uint8]      `json:"frequency"`
	DayCount        Optional[DayCount]   `json:"day_count"`
	IssueDate       Optional[unit.Date]  `json:"issue_date"`
	MaturityDate    Optional[unit.Date]  `json:"maturity_date"`
	FirstCouponDate Optional[unit.Date]  `json:"first_coupon_date"`
	ExDividendDays  Optional[Days]       `json:"ex_dividend_days"`
	Calendar        Optional[Calendar]   `json:"calendar"`
	InflationLinked Optional[bool]       `json:"inflation_linked"`
	Issuer          Optional[Issuer]     `json:"issuer"`
	Convention      Optional[Convention] `json:"convention"`
	Name            Label                `json:"name,omitempty" wire:"added=2"`
	Days            BusinessDays         `json:"-"`
}

// SecurityCorrected gives a security's new terms in full.
//
//wire:event 131 security_corrected since=2
type SecurityCorrected struct{ Security }

// SecurityClash tells a trade's parties that it was priced on terms that have since
// been corrected, or that its seller can no longer allocate the security. The trade keeps its cash.
//
//wire:event 134 security_clash since=2
type SecurityClash struct {
	Trade  TradeNumber `json:"trade"`
	Market Market      `json:"market"`
	ISIN   ISIN        `json:"isin"`
}

// DelistSecurity takes a security out of some markets, or if it names none, out of
// every market and basket. Its trades stand, and Admit lists it again.
//
//wire:command 132 delist_security since=2
type DelistSecurity struct {
	ISIN    ISIN     `json:"isin"`
	Markets []Market `json:"markets,omitempty"`
}

// SecurityDelisted names the markets that a security has left.
//
//wire:event 132 security_delisted since=2
type SecurityDelisted struct{ DelistSecurity }

// RetireMarket closes a market for good. Its trades run to their ends.
//
//wire:command 133 retire_market since=2
type RetireMarket struct {
	Market Market `json:"market"`
}

// MarketRetired repeats RetireMarket.
//
//wire:event 133 market_retired since=2
type MarketRetired struct{ RetireMarket }
