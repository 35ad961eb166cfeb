package reference

import (
	"slices"
	"strings"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/message"
)

const (
	maxUTIPrefixBytes = 20
	// maxPeriod keeps every deadline within the range of times.
	maxPeriod message.Seconds = 7 * 24 * 60 * 60
)

func checkTerms(t *message.Terms) refuse.Refusal {
	isRepo := t.Product.Value == message.Repo
	for _, term := range []struct {
		name  string
		cause message.Cause
		bad   bool
	}{
		{"product", cause.MissingTerm, !t.Product.Set},
		{"functions", cause.MissingTerm, len(t.Functions) == 0},
		{"collateral", cause.MissingTerm, len(t.Collateral) == 0},
		{"settlement_days", cause.MissingTerm, !isRepo && !t.SettlementDays.Set},
		{"cut_off", cause.MissingTerm, t.Faces.Value == message.FacesSelectInvest && !t.CutOff.Set},
		{"country", cause.MissingTerm, t.PrimaryDealers.Value && !t.Country.Set},
		{"", cause.BadHours, !t.Open.Set || t.Open.Value >= t.Close.Value || t.PreOpen.Value > t.Open.Value},
		{"min_size", cause.MustBePositive, t.MinSize.Value <= 0},
		{"lot", cause.MustBePositive, t.Lot.Value <= 0},
		{"tick", cause.MustBePositive, t.Tick.Value <= 0},
		{"gc_min_size", cause.MustBePositive, isRepo && t.GCMinSize.Value <= 0},
		{"gc_lot", cause.MustBePositive, isRepo && t.GCLot.Value <= 0},
		{"the min_size and lot of size_rules", cause.MustBePositive,
			slices.ContainsFunc(t.SizeRules, func(r message.SizeRule) bool { return r.MinSize <= 0 || r.Lot <= 0 })},
		{"standard_bands", cause.BadBands, !bandsRise(t.StandardBands)},
		{"italian_bands", cause.BadBands, !bandsRise(t.ItalianBands)},
		{"functions", cause.BadTerm, !functionsFit(t.Functions, isRepo)},
		{"collateral", cause.BadTerm, !isRepo && !slices.Equal(t.Collateral, []message.Collateral{message.InSecurity})},
		{"named_tenors", cause.BadTerm, slices.ContainsFunc(t.NamedTenors, isNoTenor)},
		{"unwind_seconds", cause.LongPeriod, t.UnwindSeconds.Value > maxPeriod},
		{"negotiated_unwind_seconds", cause.LongPeriod, t.NegotiatedUnwindSeconds.Value > maxPeriod},
		{"review_seconds", cause.LongPeriod, t.ReviewSeconds.Value > maxPeriod},
		{"review_fee", cause.BadTerm, t.ReviewFee.Value < 0},
		{"", cause.BadUTIPrefix, len(t.UTIPrefix.Value) > maxUTIPrefixBytes ||
			strings.Trim(string(t.UTIPrefix.Value), "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789") != ""},
	} {
		if term.bad {
			return refuse.Name(term.cause, term.name)
		}
	}
	return refuse.None
}

func bandsRise(bands []message.Band) bool {
	for i, band := range bands {
		if band.Securities == 0 || i > 0 && band.UpTo <= bands[i-1].UpTo {
			return false
		}
	}
	return true
}

// functionsFit keeps orders and quotes out of one book, and repo's functions out of a bond market.
func functionsFit(functions []message.Function, isRepo bool) bool {
	forBonds := []message.Function{message.CanOrderBook, message.CanSpread, message.CanCancel, message.CanAmend}
	for _, function := range functions {
		rests := function == message.CanQuote || function == message.CanOfferToAll
		if rests && slices.Contains(functions, message.CanOrderBook) || !isRepo && !slices.Contains(forBonds, function) {
			return false
		}
	}
	return true
}

func isNoTenor(name message.Tenor) bool {
	_, known := finance.ParseTenor(string(name))
	return !known
}

func checkSpec(s *message.MarketSpec) refuse.Refusal {
	if r := CheckCurrency(s.Currency); r.Refused() {
		return r
	}
	if len(s.Currencies) != 0 && !slices.Contains(s.Currencies, s.Currency) {
		return refuse.Name(cause.SegmentCurrency, s.Currency)
	}
	return checkTerms(&s.Terms)
}
