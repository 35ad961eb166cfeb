package fix

import (
	"fmt"
	"net/url"
	"strings"
	"time"

	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

const (
	basketPrefix = "GC:"
	openEnd      = "OPEN"
)

var escape = strings.NewReplacer("%", "%25", "/", "%2F", "=", "%3D").Replace

// symbolOf names a book: MARKET/INSTRUMENT/TERM, then whatever else sets it apart.
func symbolOf(b *message.Book) string {
	parts := []string{escape(string(b.Market))}
	add := func(wanted bool, part string) {
		if wanted {
			parts = append(parts, part)
		}
	}
	// A basket's confirmation has both, and is about the security.
	add(b.ISIN != "", escape(string(b.ISIN)))
	add(b.ISIN == "" && b.Basket != "", basketPrefix+escape(string(b.Basket)))
	add(b.Start != 0 && b.End != 0, dateText(b.Start)+"-"+dateText(b.End))
	add(b.Start != 0 && b.End == 0, dateText(b.Start)+"-"+openEnd)
	add(b.Start == 0 && b.Tenor != "", escape(string(b.Tenor)))
	add(b.Contract != message.Classic, "contract="+b.Contract.String())
	add(b.Haircut != 0, "haircut="+b.Haircut.String())
	add(b.RateIndex != 0, "index="+b.RateIndex.String())
	add(b.ExtendDays != 0, fmt.Sprint("extend=", b.ExtendDays))
	add(b.Spread != 0, "spread="+b.Spread.String())
	add(b.Against != "", "against="+escape(string(b.Against)))
	return strings.Join(parts, "/")
}

// parseSymbol takes the first parts of a symbol too.
func parseSymbol(symbol string) (b message.Book, err error) {
	for at, part := range strings.Split(symbol, "/") {
		option, value, isOption := strings.Cut(part, "=")
		if !isOption {
			value = part
		}
		if value, err = url.PathUnescape(value); err != nil || value == "" {
			return b, fmt.Errorf("%.200q is not a symbol such as MARKET/ISIN/SPOT1W", symbol)
		}
		switch {
		case at == 0 && !isOption:
			b.Market = message.Market(value)
		case at == 1 && !isOption && strings.HasPrefix(value, basketPrefix):
			b.Basket = message.Basket(value[len(basketPrefix):])
		case at == 1 && !isOption:
			b.ISIN = message.ISIN(value)
		case at == 2 && !isOption:
			err = parseTerm(&b, value)
		default:
			err = parseOption(&b, option, value)
		}
		if err != nil {
			return b, err
		}
	}
	return b, nil
}

func parseTerm(b *message.Book, term string) (err error) {
	start, end, hasDates := strings.Cut(term, "-")
	if !hasDates {
		b.Tenor = message.Tenor(term)
		return nil
	}
	if b.Start, err = parseDate(start); err != nil {
		return err
	}
	if b.OpenEnded = end == openEnd; !b.OpenEnded {
		b.End, err = parseDate(end)
	}
	return err
}

func parseOption(b *message.Book, option, value string) error {
	switch option {
	case "contract":
		return b.Contract.UnmarshalText([]byte(value))
	case "haircut":
		return b.Haircut.UnmarshalText([]byte(value))
	case "index":
		return b.RateIndex.UnmarshalText([]byte(value))
	case "against":
		b.Against = message.Label(value)
		return nil
	}
	return fmt.Errorf("a symbol's options are contract, haircut, index and against, not %.64q", option)
}

func byRate(b *message.Book) bool { return b.Start != 0 || b.Tenor != "" || b.Spread != 0 }

func priceType(b *message.Book) string {
	if byRate(b) {
		return "24"
	}
	return "1"
}

func terminationType(b *message.Book) string {
	overWeekend := b.End-b.Start == 3 && b.Start.Weekday() == time.Friday
	switch {
	case b.Start == 0:
		return ""
	case b.End == 0:
		return "4"
	case b.ExtendDays != 0:
		return "3"
	case b.End-b.Start == 1 || overWeekend:
		return "1"
	}
	return "2"
}

func bookFields(b *message.Book) fields {
	f := fields{
		tagSymbol: symbolOf(b), tagMarketSegmentID: string(b.Market), tagPriceType: priceType(b),
		tagStartDate: dateText(b.Start), tagEndDate: dateText(b.End), tagTerminationType: terminationType(b),
	}
	if b.ISIN != "" {
		f[tagSecurityID], f[tagSecurityIDSource] = string(b.ISIN), "4"
	}
	return f
}

// terms is a book as a record holds it.
type terms struct {
	Fields fields
	ByRate bool
}

func termsOf(b *message.Book) terms { return terms{bookFields(b), byRate(b)} }

func (t terms) fields() fields { return fields{}.with(t.Fields) }

func (t terms) quoted(level unit.Level) message.Quoted {
	if t.ByRate {
		return message.AtRate(unit.Rate(level))
	}
	return message.AtPrice(unit.Price(level))
}
