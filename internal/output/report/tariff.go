package report

import (
	_ "embed" // the built-in tariff
	"errors"
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tenor/tenor/internal/input/holiday"
	"github.com/tenor/tenor/internal/input/textfile"
	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/message"
)

// BuiltInTariff is Eurex Repo's tariff of 2026, as a file for ParseTariff.
//
//go:embed tariff.toml
var BuiltInTariff string

// Tariff is a price list. A file replaces the built-in one whole, and must give
// every setting, so that nothing is free by oversight.
type Tariff struct {
	TimeZone    string          `toml:"time_zone"`
	Calendar    string          `toml:"calendar"`
	NoticeDays  *message.Days   `toml:"notice_days"`
	Reports     *figure         `toml:"reports"`
	ListedTerms []message.Tenor `toml:"listed_terms"`

	Registration bySegment `toml:"registration"`
	Monthly      struct {
		Fee   *figure `toml:"fee"`
		TopUp *bool   `toml:"top_up"`
	} `toml:"monthly"`

	Taker     groupPrices `toml:"liquidity_taker"`
	Provider2 groupPrices `toml:"liquidity_provider_2"`
	Provider1 groupPrices `toml:"liquidity_provider_1"`

	FacingNoQuote bySegment `toml:"facing_no_quote"`
	SelectInvest  flatPrice `toml:"select_invest"`
	ETriParty     flatPrice `toml:"etriparty"`
	HQLAx         struct {
		Rate      *figure `toml:"rate"`
		Extension *figure `toml:"extension"`
	} `toml:"hqlax"`

	Broker struct {
		Bands []struct {
			From *figure `toml:"from"`
			Fee  *figure `toml:"fee"`
		} `toml:"bands"`
	} `toml:"broker"`
	ExcessiveUsage struct {
		Fee      *figure       `toml:"fee"`
		FreeDays *message.Days `toml:"free_days"`
	} `toml:"excessive_usage"`

	zone *time.Location
}

type bySegment struct {
	SpecialAndGC *figure `toml:"special_and_gc"`
	GCPooling    *figure `toml:"gc_pooling"`
}

type groupPrices struct {
	Annual  *figure  `toml:"annual"`
	Listed  byRole   `toml:"listed"`
	Other   byRole   `toml:"other"`
	Minimum minimums `toml:"minimum"`
}

type byRole struct {
	NonAggressor *figure `toml:"non_aggressor"`
	Aggressor    *figure `toml:"aggressor"`
	Negotiated   *figure `toml:"negotiated"`
}

type flatPrice struct {
	Rate    *figure  `toml:"rate"`
	Minimum minimums `toml:"minimum"`
}

// minimums is empty where there is no minimum in any currency.
type minimums map[message.Currency]figure

// figure is read from its digits, never through floating point.
type figure struct{ value decimal.Decimal }

var plainFigure = regexp.MustCompile(`^\d{1,18}(\.\d{1,10})?$`)

func (f *figure) UnmarshalText(text []byte) (err error) {
	digits := strings.ReplaceAll(string(text), "_", "")
	if !plainFigure.MatchString(digits) {
		return fmt.Errorf("%.40q is not a figure of zero or more, such as 12000 or 0.3", text)
	}
	f.value, err = decimal.NewFromString(digits)
	return err
}

// ParseTariff reads a tariff in TOML.
func ParseTariff(raw []byte) (*Tariff, error) {
	t := new(Tariff)
	err := textfile.DecodeTOML(raw, t)
	if err == nil {
		err = checkGiven("", reflect.ValueOf(*t))
	}
	if err == nil {
		err = t.check()
	}
	if err != nil {
		return nil, err
	}
	if t.zone, err = time.LoadLocation(t.TimeZone); err != nil {
		return nil, fmt.Errorf("time_zone: %w", err)
	}
	return t, nil
}

// checkGiven finds a setting that a file left out, and a minimum in no known currency.
func checkGiven(path string, value reflect.Value) (err error) {
	switch {
	case value.Kind() == reflect.Struct:
		for i := 0; i < value.NumField() && err == nil; i++ {
			if key := value.Type().Field(i).Tag.Get("toml"); key != "" {
				err = checkGiven(strings.TrimPrefix(path+"."+key, "."), value.Field(i))
			}
		}
	case value.IsZero():
		return fmt.Errorf("missing setting %q", path)
	case value.Kind() == reflect.Slice:
		for i := 0; i < value.Len() && err == nil; i++ {
			err = checkGiven(path, value.Index(i))
		}
	case value.Kind() == reflect.Map:
		for _, code := range value.MapKeys() {
			if _, known := finance.LookupCurrency(code.String()); !known {
				return fmt.Errorf("%s: %.40q is not one of %s", path, code.String(), strings.Join(finance.Currencies(), ", "))
			}
		}
	}
	return err
}

func (t *Tariff) check() error {
	if _, known := holiday.Dates(t.Calendar); !known {
		return fmt.Errorf("calendar: %.40q is not one of %s", t.Calendar, strings.Join(holiday.Names(), ", "))
	}
	for _, term := range t.ListedTerms {
		if _, ok := finance.ParseTenor(string(term)); !ok {
			return fmt.Errorf("listed_terms: %.40q is not a tenor such as ON or SPOT1W", term)
		}
	}
	bands := t.Broker.Bands
	if len(bands) == 0 || !bands[0].From.value.IsZero() {
		return errors.New("broker.bands: the first must be from 0")
	}
	for i := 1; i < len(bands); i++ {
		if !bands[i].From.value.GreaterThan(bands[i-1].From.value) {
			return fmt.Errorf("broker.bands: %s comes after %s, and they must rise", bands[i].From.value, bands[i-1].From.value)
		}
	}
	return nil
}

// lists reports whether a term has the listed rates, under any of its names.
func (t *Tariff) lists(name message.Tenor) bool {
	term, named := finance.ParseTenor(string(name))
	return named && slices.ContainsFunc(t.ListedTerms, func(listed message.Tenor) bool {
		other, _ := finance.ParseTenor(string(listed))
		return other == term
	})
}

func (t *Tariff) group(g message.FeeGroup) *groupPrices {
	return [...]*groupPrices{
		message.LiquidityTaker: &t.Taker, message.LiquidityProvider2: &t.Provider2, message.LiquidityProvider1: &t.Provider1,
	}[g]
}

func (t *Tariff) brokerFee(volume decimal.Decimal) (fee decimal.Decimal) {
	for _, band := range t.Broker.Bands {
		if volume.GreaterThanOrEqual(band.From.value) {
			fee = band.Fee.value
		}
	}
	return fee
}
