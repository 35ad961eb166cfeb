package rulebook

import (
	"os"
	"path/filepath"
	"sort"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

func marketUnder(rulebook message.Rulebook, currency message.Currency) *message.AddMarket {
	return &message.AddMarket{MarketSpec: message.MarketSpec{MarketName: message.MarketName{Market: "M", Rulebook: rulebook, Clearing: "bilateral", Currency: currency, Calendar: "UK"}}}
}

func loadWith(t *testing.T, profile string) (*Library, error) {
	dir := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(dir, "ours.toml"), []byte(profile), 0o600))
	return Load(dir)
}

func TestTheCommandOverridesTheCurrencyWhichOverridesTheProfile(t *testing.T) {
	library, err := Load("")
	require.NoError(t, err)
	dollars, sterling, own := marketUnder("brokertec-mtf-2021", "AUD"), marketUnder("brokertec-mtf-2021", "GBP"), marketUnder("brokertec-mtf-2021", "GBP")
	own.UnwindSeconds = message.Some[message.Seconds](0)
	for command, want := range map[*message.AddMarket]message.Seconds{dollars: 120, sterling: 240, own: 0} {
		require.NoError(t, library.Expand(command, rules.Newest))
		assert.Equal(t, message.Some(want), command.UnwindSeconds)
		assert.Contains(t, command.Tables.Calendars[0].Days.Holidays, unit.DateOf(2027, time.August, 30))
	}
}

func TestAnOperatorsProfileNeedsNoGo(t *testing.T) {
	library, err := loadWith(t, "\ufeffproduct = \"repo\"\r\ntime_zone = \"UTC\"\r\ntick = 0.005\r\nlot = 5_000")
	require.NoError(t, err)
	command := marketUnder("ours", "EUR")
	require.NoError(t, library.Expand(command, rules.Newest))
	assert.Equal(t, "0.005", command.Tick.Value.String())
	assert.EqualValues(t, 5000, command.Lot.Value)
}

func TestAMisnamedProfileIsNotPassedOver(t *testing.T) {
	dir := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(dir, "brokertec-repo-2024.toml.txt"), nil, 0o600))
	_, err := Load(dir)
	assert.ErrorContains(t, err, "rename it")
}

func TestMistakesAreNamed(t *testing.T) {
	for profile, cause := range map[string]string{
		"lots = 1":                          `ours.toml: unknown field "lots"`,
		"[currency.chf]\nlot = 5":           `[currency.chf]: unknown currency "chf"`,
		"[currency.CFH]\nlot = 5":           `unknown currency "CFH"`,
		"[ccy.CHF]\nlot = 5":                `unknown field "ccy"`,
		"[[markets]]\nrulebook = \"other\"": "its rulebook is this profile",
		"[[baskets]]\nbasket = \"B\"\nmarkets = []\nisins = []": "there are none",
		"lot = 1.5":                    "not a whole number",
		"\nlot = ":                     "line 2",
		"[currency.GBP]\nopen = \"7\"": `[currency.GBP]: field "open"`,
	} {
		_, err := loadWith(t, profile)
		assert.ErrorContains(t, err, cause)
	}
	library, err := Load("")
	require.NoError(t, err)
	assert.ErrorContains(t, library.Expand(marketUnder("brokertec", "EUR"), rules.Newest), `unknown rulebook "brokertec" (known: brokertec-bonds-2019`)
	command := marketUnder("brokertec-repo-2024", "EUR")
	command.TimeZone = message.Some[message.Label]("Amsterdam")
	assert.ErrorContains(t, library.Expand(command, rules.Newest), `unknown time zone "Amsterdam"`)
	command.Calendar = "target"
	assert.ErrorContains(t, library.Expand(command, rules.Newest), `unknown calendar "target"`)
}

func TestOffsetsAgreeWithTheZoneDatabaseOnEveryDay(t *testing.T) {
	for _, name := range []string{"Europe/Amsterdam", "Europe/London", "Australia/Sydney", "UTC"} {
		list, err := offsets(name)
		require.NoError(t, err)
		location, err := time.LoadLocation(name)
		require.NoError(t, err)
		for at := time.Date(2000, 1, 1, 12, 0, 0, 0, time.UTC); at.Year() < 2100; at = at.AddDate(0, 0, 1) {
			_, want := at.In(location).Zone()
			after := sort.Search(len(list), func(i int) bool { return list[i].From > unit.TimeOf(at) })
			require.EqualValues(t, want, list[after-1].EastSeconds, "%s at %s", name, at)
		}
	}
}

func TestASlipInBilateralDoesNotMakeAClearedMarket(t *testing.T) {
	library, err := Load("")
	require.NoError(t, err)
	expand := func(clearing message.Clearing) error {
		command := marketUnder("brokertec-repo-2024", "EUR")
		command.Clearing = clearing
		return library.Expand(command, rules.Newest)
	}
	for _, slip := range []message.Clearing{
		"Bilateral", "BILATERAL", "bilateral ", "bi-lateral", "bilatreal", "bilteral", "billateral", "iblateral", "bilat", "bilatéral",
		"Bilateral market", "none", "Non-cleared", "OTC",
	} {
		assert.ErrorContains(t, expand(slip), `write "bilateral"`, slip)
	}
	for _, name := range []message.Clearing{
		"bilateral", "LCH SA", "LCH Ltd", "Eurex Clearing", "BME Clearing", "CC&G", "Euronext Clearing", "KDPW_CCP", "OTC Clear", "FICC", "CCP", "1",
	} {
		assert.NoError(t, expand(name), name)
	}

	library, err = loadWith(t, "[[markets]]\nmarket = \"M\"\nclearing = \"Bilateral\"\ncurrency = \"EUR\"\ncalendar = \"TARGET\"")
	require.NoError(t, err)
	assert.ErrorContains(t, library.Expand(&message.OpenMarkets{Rulebook: "ours"}, rules.Newest), `market M: field "clearing"`)
}

func TestAMissingDirectoryIsNamed(t *testing.T) {
	_, err := Load("nowhere")
	assert.EqualError(t, err, "rulebooks in nowhere: no such file or directory")
}
