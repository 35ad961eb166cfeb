package rulebook

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// annex1 is each text's table of markets, with like rows taken together. A line
// has the kinds of collateral, the clearing, and what summary makes of each market.
var annex1 = map[message.Rulebook]string{
	"brokertec-repo-2024": `
		AT BE FI DE IE NL PT SK SI COVERED | LCH SA | EUR TARGET book=c rfq=c sponsored
		FR GCPLUS | LCH SA | EUR TARGET book=c rfq=c
		IT | LCH SA | EUR TARGET book=c rfq=c clearer or=CCG always@Monte Titoli
		ES | LCH SA | EUR TARGET book=cb rfq=cb always@Iberclear,ICSD
		SUPRA | LCH SA | EUR EUREX book=c rfq=c
		DE | Eurex Clearing | EUR TARGET book=c rfq=c
		ES | BME Clearing | EUR TARGET book=b rfq=b
		AT FI IE NL PT COVERED | bilateral | EUR TARGET book=cb rfq=cbs @ICSD
		DE CORPORATE | bilateral | EUR TARGET book=cb rfq=cbs @ICSD,Clearstream Frankfurt
		SK SI | bilateral | EUR TARGET book=cb rfq=cbs @Euroclear Bank
		BE | bilateral | EUR TARGET book=cb rfq=cbs @National Bank of Belgium
		IT | bilateral | EUR TARGET book=cb rfq=cbs @Monte Titoli
		GR | bilateral | EUR TARGET book=b rfq=bs @Bank of Greece
		ES | bilateral | EUR TARGET book=b rfq=bs @Iberclear
		DK | bilateral | DKK DK book=cb rfq=cbs @ICSD
		SE | bilateral | SEK SE book=b rfq=bs @VPC
		HU | bilateral | HUF TARGET book= rfq=cbs @ICSD
		PL | bilateral | PLN PL book= rfq=cbs always@KDPW`,
	"brokertec-repo-2020": `
		AT BE FI DE IE NL PT SK SI COVERED PFANDBRIEFE | LCH Ltd | EUR TARGET book=c rfq=c sponsored
		COVERED | LCH Ltd | USD US book=c rfq=c sponsored
		ES | LCH Ltd | EUR TARGET book=c rfq=c always@ICSD
		AT BE FI FR DE IE NL PT SK SI CADES PFANDBRIEFE GCPLUS | LCH SA | EUR TARGET book=c rfq=c
		IT | LCH SA | EUR TARGET book=c rfq=c clearer or=CCG always@Monte Titoli
		ES | LCH SA | EUR TARGET book= rfq=b always@Iberclear,ICSD
		DE | Eurex Clearing | EUR TARGET book=c rfq=c
		ES | BME Clearing | EUR TARGET book= rfq=b
		AT FI IE NL PT COVERED | bilateral | EUR TARGET book=c rfq=cb always@ICSD
		COVERED | bilateral | USD US book=c rfq=cb always@ICSD
		DE CORPORATE | bilateral | EUR TARGET book=c rfq=cb always@ICSD,Clearstream Frankfurt
		PFANDBRIEFE | bilateral | EUR TARGET book=c rfq=c always@ICSD,Clearstream Frankfurt
		SK SI | bilateral | EUR TARGET book=c rfq=cb always@Euroclear Bank
		BE | bilateral | EUR TARGET book=c rfq=cb always@National Bank of Belgium
		IT | bilateral | EUR TARGET book=c rfq=cb always@Monte Titoli
		CADES | bilateral | EUR TARGET book=c rfq=cb always@Euroclear France
		GR | bilateral | EUR TARGET book= rfq=b always@Bank of Greece
		ES | bilateral | EUR TARGET book= rfq=b always@Iberclear
		DK | bilateral | DKK DK book=c rfq=cb always@ICSD
		SE | bilateral | SEK SE book= rfq=b always@VPC`,
	"brokertec-mtf-2021": `
		GB COVERED | LCH Ltd | GBP UK book=c rfq=c sponsored
		AU | bilateral | AUD AU book= rfq=c always@Austraclear
		GB | bilateral | GBP UK book=c rfq=c @Euroclear UK
		COVERED | bilateral | GBP UK book=c rfq=cb always@ICSD
		CORPORATE | bilateral | EUR TARGET book=c rfq=cb always@ICSD,Clearstream Frankfurt`,
	"brokertec-bonds-2019": `
		AT FI IE ES | LCH SA | EUR EUREX 1m dealers
		BE NL | LCH SA | EUR EUREX 2m dealers
		DE | LCH SA | EUR EUREX 2m dealers clearer
		FR | LCH SA | EUR EUREX 3m dealers names
		PT | LCH SA | EUR EUREX 1m dealers names
		IT | LCH SA | EUR EUREX 1m dealers clearer or=CCG @Monte Titoli
		CADES | LCH SA | EUR EUREX 1m
		SK SI | LCH Ltd | EUR EUREX 1m dealers
		COVERED | LCH Ltd | EUR EUREX 1m
		COVERED | LCH Ltd | USD US 1m
		PFANDBRIEFE | LCH Ltd | EUR EUREX 1m clearer
		DK | bilateral | DKK DK 1m dealers @ICSD
		GR | bilateral | EUR EUREX 1m dealers @Bank of Greece
		SE | bilateral | SEK EUREX 1m dealers @VPC`,
}

// summary writes contracts by their initials, and "always@" for an account that RFQ needs too.
func summary(m *message.MarketSpec) string {
	words := []string{string(m.Currency), string(m.Calendar)}
	add := func(holds bool, word string) {
		if holds {
			words = append(words, word)
		}
	}
	isRepo, book, account := m.Product.Value == message.Repo, m.BookContracts, "@"
	if m.RFQOnly.Value {
		book = nil
	}
	if m.RFQNeedsAccount.Value {
		account = "always@"
	}
	add(isRepo, "book="+initials(book)+" rfq="+initials(m.NegotiatedContracts))
	add(!isRepo, fmt.Sprintf("%gm", float64(m.MinSize.Value)/1e6))
	add(m.PrimaryDealers.Value, "dealers")
	add(m.DiscloseNames.Value, "names")
	add(m.SponsoredRFQ.Value, "sponsored")
	add(!m.DirectMembers.Value, "clearer")
	add(len(m.AlsoClearedBy) != 0, "or="+joined(m.AlsoClearedBy))
	add(len(m.SettlementFacilities) != 0, account+strings.Replace(joined(m.SettlementFacilities), "Euroclear Bank,Clearstream Luxembourg", "ICSD", 1))
	return strings.Join(words, " ")
}

func initials(contracts []message.Contract) (text string) {
	for _, contract := range contracts {
		text += contract.String()[:1]
	}
	return text
}

func joined[Name ~string](names []Name) (text string) {
	for _, name := range names {
		text += "," + string(name)
	}
	return strings.TrimPrefix(text, ",")
}

func marketsOf(t *testing.T, rulebook message.Rulebook) []message.MarketSpec {
	library, err := Load("")
	require.NoError(t, err)
	command := &message.OpenMarkets{Rulebook: rulebook}
	require.NoError(t, library.Expand(command, rules.Newest))
	return command.Markets
}

func TestEachBrokerTecProfileHasItsAnnex1(t *testing.T) {
	for rulebook, table := range annex1 {
		var want, got []string
		for line := range strings.Lines(strings.TrimSpace(table)) {
			kinds, rest, _ := strings.Cut(strings.TrimSpace(line), " | ")
			for kind := range strings.FieldsSeq(kinds) {
				want = append(want, kind+" | "+rest)
			}
		}
		for _, m := range marketsOf(t, rulebook) {
			kind, _, _ := strings.Cut(strings.TrimPrefix(string(m.Market), "BOND-"), "-")
			got = append(got, fmt.Sprintf("%s | %s | %s", kind, m.Clearing, summary(&m)))
			if len(kind) == 2 {
				assert.EqualValues(t, kind, m.Country.Value, m.Market)
			}
		}
		assert.ElementsMatch(t, want, got, rulebook)
	}
}

func TestEachBrokerTecProfileHasItsAnnex2(t *testing.T) {
	const m = 1_000_000
	type limits = map[unit.Nominal]uint8
	standard := limits{
		50 * m: 2, 50*m + 1: 4, 100 * m: 4, 100*m + 1: 8, 200 * m: 8, 200*m + 1: 12, 1000 * m: 12, 1000*m + 1: 16,
		2000 * m: 16, 2000*m + 1: 20, 5000*m - 1: 20, 5000 * m: 25, unit.MaxNominal: 25,
	}
	italian := func(underTenMillion uint8) limits {
		return limits{
			10*m - 1: underTenMillion, 10 * m: 5, 75*m - 1: 5, 75 * m: 10, 125*m - 1: 10, 125 * m: 20, 500*m - 1: 20, 500 * m: 30, unit.MaxNominal: 30,
		}
	}
	check := func(market message.Market, bands []message.Band, want limits) {
		assert.Equal(t, len(want) == 0, len(bands) == 0, market)
		for quantity, securities := range want {
			at := slices.IndexFunc(bands, func(band message.Band) bool { return quantity <= band.UpTo })
			require.NotEqual(t, -1, at, "%s, %d", market, quantity)
			assert.Equal(t, securities, bands[at].Securities, "%s, %d", market, quantity)
		}
	}
	for rulebook, want := range map[message.Rulebook]limits{"brokertec-repo-2024": italian(5), "brokertec-repo-2020": italian(2), "brokertec-mtf-2021": nil} {
		for _, market := range marketsOf(t, rulebook) {
			check(market.Market, market.StandardBands, standard)
			check(market.Market, market.ItalianBands, want)
		}
	}
}
