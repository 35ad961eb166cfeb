package refdata

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tenor/tenor/internal/input/table"
	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/message"
)

// The ECB's codes.
const (
	zeroCoupon, fixedCoupon = "CD1", "CD4"
	centralGovernment       = "IG2"
	bill                    = "AT03"
)

// publicIssuers are central banks, governments, supranationals and agencies.
var publicIssuers = []string{"IG1", centralGovernment, "IG5", "IG6", "IG7", "IG8"}

// eligibleAssetsLayout is the ECB's list of eligible marketable assets. It is the plain layout
// under other headers, and without the frequency and the day count.
var eligibleAssetsLayout = layout{
	readRow: (*Batch).readEligibleAsset, published: true, needs: []string{"markets"}, columns: eligibleAssetColumns(),
	fits: func(t *table.Table) bool { return t.HasHeader("denomination") && t.HasHeader("issuance_date") },
}

func eligibleAssetColumns() []table.Column {
	headers := map[string]string{"currency": "denomination", "issue_date": "issuance_date", "coupon": "coupon_rate"}
	columns := slices.Concat(securityLayout.columns, optionalText("coupon_definition", "type", "issuer_name", "issuer_group"))
	for i := range columns {
		c := &columns[i]
		if c.Dates = table.DayFirst; headers[c.Name] != "" {
			c.Fallbacks = []string{headers[c.Name]}
		}
		c.Optional = c.Optional || c.Name == "markets" || c.Name == "frequency" || c.Name == "day_count"
	}
	return columns
}

func (b *Batch) readEligibleAsset(row *table.Row) {
	isin := isinIn(row)
	if reason := whyNotListed(row); row.Err() == nil && reason != "" {
		b.skip(row, string(isin), reason)
		return
	}
	frequency, dayCount := "1", "ACT/ACT-ICMA"
	switch group := row.Text("issuer_group"); {
	case row.Text("type") == bill && row.Text("coupon_definition") != fixedCoupon:
		frequency, dayCount = "0", "ACT/360"
	case finance.IsItalian(string(isin)) && (group == centralGovernment || group == ""):
		frequency = "2"
	}
	lacksFrequency, lacksDayCount := row.Assume("frequency", frequency), row.Assume("day_count", dayCount)
	if lacksFrequency && lacksDayCount {
		b.sketched = append(b.sketched, isin)
	}
	if lacksFrequency || lacksDayCount {
		b.noteOnce(row, "terms", "the list gives no frequency, day count, first coupon or inflation link. Unless --set gives them, "+
			"a new bond is assumed to be plain, ACT/ACT-ICMA and yearly (an Italian government bond half-yearly), and a bill ACT/360")
	}
	if row.Text("coupon_definition") == zeroCoupon {
		row.Assume("coupon", "0")
	}
	if group := row.Text("issuer_group"); group != "" && !slices.Contains(publicIssuers, group) {
		row.Assume("issuer_type", message.Corporate.String())
	}
	terms := b.securityIn(row)
	if issuer := row.Text("issuer_name"); terms.Name == "" && issuer != "" {
		ending := fmt.Sprintf(" %s%% %s", terms.Coupon, terms.MaturityDate)
		terms.Name = securityName(issuer, message.MaxNameBytes-len(ending)) + message.Label(ending)
	}
	b.addSecurity(row, terms)
}

// whyNotListed is empty for an asset that the venue can price.
func whyNotListed(row *table.Row) string {
	coupon, currency := row.Text("coupon_definition"), strings.ToUpper(row.Text("currency"))
	_, isKnown := finance.LookupCurrency(currency)
	switch {
	case row.InHeader("coupon_definition") && coupon != zeroCoupon && coupon != fixedCoupon:
		return fmt.Sprintf("its coupon is not fixed, but %.10q", coupon)
	case !isKnown:
		return fmt.Sprintf("the venue has no currency %.10q", currency)
	case currency != "EUR" && row.Text("frequency") == "":
		return "it is not in euros, so its frequency is not assumed"
	case row.Text("coupon") == "" && coupon != zeroCoupon && row.Text("type") != bill, strings.HasPrefix(row.Text("coupon"), "-"):
		return "it has no coupon rate, or one below zero"
	case row.Text("issue_date") == "" || row.Text("maturity_date") == "":
		return "it lacks a date of issue or of maturity"
	}
	if _, err := row.TryDate("maturity_date"); err != nil && strings.Contains(row.Text("maturity_date"), "9999") {
		return "it never matures"
	}
	return ""
}
