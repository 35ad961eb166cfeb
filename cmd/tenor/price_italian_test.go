package main

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

// The Italian accrued figures are Borsa Italiana's. The yields and DV01s are QuantLib 1.29's, compounded yearly.
func TestPriceKeepsTheItalianConvention(t *testing.T) {
	const bonds = `id,coupon,frequency,day_count,issue_date,first_coupon_date,maturity_date,ex_dividend_days,calendar,settlement_date,clean_price,bond_convention
IT0005631590,3.65,2,ACT/ACT-ICMA,2025-01-15,,2035-08-01,,,2025-12-23,101.3,
green,4,2,ACT/ACT-ICMA,2022-04-30,,2035-04-30,,,2024-05-14,101.47,italian
IT0005508590,4,2,ACT/ACT-ICMA,2022-04-30,2022-10-30,2035-04-30,,,2024-05-14,101.47,standard
ITEM 4,4,2,ACT/ACT-ICMA,2022-04-30,,2035-04-30,,,2024-05-14,101.47,
it0005631590,3.65,2,ACT/ACT-ICMA,2025-01-15,,2035-08-01,,,2025-12-23,101.3,
`
	got := strings.Split(succeed(t, bonds, "price", "-"), "\n")
	assert.Equal(t, "IT0005631590,1.4282600000,102.7282600000,3.5197004240,0.0802652755", got[1])
	assert.Equal(t, "green,0.1530100000,101.6230100000,3.8710877324,0.0879038714", got[2])
	assert.Contains(t, got[3], ",0.1530054645,", "2 × 14 / 183")
	assert.Contains(t, got[4], ",0.1521739130,", "2 × 14 / 184")
	assert.Equal(t, strings.ToLower(got[1]), got[5])
}
