package fix

import (
	"fmt"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/tenor/tenor/internal/gateway/fix/tag"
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
	case "spread":
		return b.Spread.UnmarshalText([]byte(value))
	case "extend":
		days, err := strconv.ParseUint(value, 10, 8)
		if b.ExtendDays = message.Days(days); err != nil {
			return fmt.Errorf("%.64q is not a number of days", value)
		}
		return nil
	case "against":
		b.Against = message.Label(value)
		return nil
	}
	return fmt.Errorf("a symbol's options are contract, haircut, index, extend, spread and against, not %.64q", option)
}

func byRate(b *message.Book) bool { return b.Start != 0 || b.Tenor != "" || b.Spread != 0 }

func priceType(isRate bool) string {
	if isRate {
		return asRate
	}
	return asPercentage
}

// Values of TerminationType.
const (
	endsExtendably = "3"
	endsOnNotice   = "4"
)

func terminationType(b *message.Book) string {
	overWeekend := b.End-b.Start == 3 && b.Start.Weekday() == time.Friday
	switch {
	case b.Start == 0:
		return ""
	case b.End == 0:
		return endsOnNotice
	case b.ExtendDays != 0:
		return endsExtendably
	case b.End-b.Start == 1 || overWeekend:
		return "1"
	}
	return "2"
}

func bookFields(b *message.Book) fields {
	f := fields{
		tag.Symbol: symbolOf(b), tag.MarketSegmentID: string(b.Market), tag.PriceType: priceType(byRate(b)),
		tag.StartDate: dateText(b.Start), tag.EndDate: dateText(b.End), tag.TerminationType: terminationType(b),
	}
	if b.ISIN != "" {
		f[tag.SecurityID], f[tag.SecurityIDSource] = string(b.ISIN), sourceISIN
	}
	return f
}

// terms is a book as a record holds it.
type terms struct {
	Fields fields
	ByRate bool
}

// code keeps only the symbol, from which the other fields follow.
func (t *terms) code(c *codec) {
	symbol := t.Fields[tag.Symbol]
	codeText(c, &symbol)
	if c.flag(&t.ByRate); !c.reading {
		return
	}
	if b, err := parseSymbol(symbol); err == nil && symbol != noSymbol {
		t.Fields = bookFields(&b)
	} else {
		t.Fields = fields{tag.Symbol: symbol}
	}
}

// unknownTerms is for what the venue has yet to describe, such as a take.
var unknownTerms = terms{fields{tag.Symbol: noSymbol}, true}

// isNamedBy takes a whole symbol, its first parts, or its instrument alone.
func (t *terms) isNamedBy(symbol string) bool {
	own := t.Fields[tag.Symbol] + "/"
	return strings.HasPrefix(own, symbol+"/") || strings.Contains(own, "/"+symbol+"/")
}

func (t *terms) quoted(level unit.Level) message.Quoted {
	if t.ByRate {
		return message.AtRate(unit.Rate(level))
	}
	return message.AtPrice(unit.Price(level))
}
