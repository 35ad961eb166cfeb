package rulebook

import (
	"bytes"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/message"
)

const grownProfile = `
product = "repo"
time_zone = "UTC"
usage_limit = 5
review = "repo_survey"
functions = ["order_book", "broker", "rfq"]
size_rules = [{ bill = true, min_size = 1, lot = 1 }, { min_size = 2, lot = 2 }]

[segment.special]
[segment.hqlax]

[currency.GBP]
review = "operator_audit"
functions = ["broker"]

[[markets]]
market = "OLD"
segment = "special"
clearing = "bilateral"
currency = "EUR"
calendar = "TARGET"
usage_limit = 6

[[markets]]
market = "NEW"
segment = "hqlax"
clearing = "bilateral"
currency = "EUR"
calendar = "TARGET"

[[baskets]]
basket = "BOTH"
markets = ["NEW", "OLD"]
isins = []

[[baskets]]
basket = "ONLY-NEW"
markets = ["NEW"]
isins = []

[[baskets]]
basket = "TRIPARTY"
markets = ["OLD"]
isins = []
allocation = "triparty"
`

// grownLibrary pretends that version 2 brought some of the terms and choices above.
func grownLibrary(t *testing.T) *Library {
	library, err := loadWith(t, grownProfile)
	require.NoError(t, err)
	library.versionOf = func(c message.Command) message.RuleVersion {
		text := message.AppendJSON(nil, c)
		if slices.ContainsFunc([]string{"usage_limit", "operator_audit", "broker", "bill", "hqlax", "triparty"}, func(name string) bool {
			return bytes.Contains(text, []byte(`"`+name+`"`))
		}) {
			return 2
		}
		return 1
	}
	return library
}

func grownMarket(t *testing.T, currency message.Currency, given message.Terms, version message.RuleVersion) message.Terms {
	command := marketUnder("ours", currency)
	command.Segment, command.Terms = message.SegmentSpecial, given
	require.NoError(t, grownLibrary(t).Expand(command, version))
	return command.Terms
}

func TestAMarketTakesNothingNewerThanItsVenueFromItsProfile(t *testing.T) {
	old := grownMarket(t, "EUR", message.Terms{}, 1)
	assert.False(t, old.UsageLimit.Set)
	assert.Equal(t, []message.Function{message.CanOrderBook, message.CanRFQ}, old.Functions)
	assert.Equal(t, []message.SizeRule{{MinSize: 2, Lot: 2}}, old.SizeRules, "without its condition the first rule would fit every security")

	upgraded := grownMarket(t, "EUR", message.Terms{}, 2)
	assert.Equal(t, message.Some[uint32](5), upgraded.UsageLimit)
	assert.Equal(t, []message.Function{message.CanOrderBook, message.CanBroker, message.CanRFQ}, upgraded.Functions)
	assert.Len(t, upgraded.SizeRules, 2)
}

func TestANewerOverrideReadsAsIfItWereNotWritten(t *testing.T) {
	terms := grownMarket(t, "GBP", message.Terms{}, 1)
	assert.Equal(t, message.Some(message.RepoSurvey), terms.Review)
	assert.Empty(t, terms.Functions, "the override allows none of the general ones")
}

func TestWhatTheCommandGivesIsLeftForTheVenueToRefuse(t *testing.T) {
	given := message.Terms{UsageLimit: message.Some[uint32](9), Functions: []message.Function{message.CanBroker}}
	terms := grownMarket(t, "EUR", given, 1)
	assert.Equal(t, given.UsageLimit, terms.UsageLimit)
	assert.Equal(t, given.Functions, terms.Functions)
}

func TestATableOpensOnlyWhatTheVenueCanHave(t *testing.T) {
	library := grownLibrary(t)
	old, upgraded := &message.OpenMarkets{Rulebook: "ours", Prefix: "A-"}, &message.OpenMarkets{Rulebook: "ours"}
	require.NoError(t, library.Expand(old, 1))
	require.Len(t, old.Markets, 1)
	assert.EqualValues(t, "A-OLD", old.Markets[0].Market)
	assert.False(t, old.Markets[0].UsageLimit.Set)
	require.Len(t, old.Baskets, 1)
	assert.Equal(t, []message.Market{"A-OLD"}, old.Baskets[0].Markets)

	require.NoError(t, library.Expand(upgraded, 2))
	require.Len(t, upgraded.Markets, 2)
	assert.Equal(t, message.Some[uint32](6), upgraded.Markets[0].UsageLimit)
	require.Len(t, upgraded.Baskets, 3)
	assert.Equal(t, []message.Market{"NEW", "OLD"}, upgraded.Baskets[0].Markets)
}
