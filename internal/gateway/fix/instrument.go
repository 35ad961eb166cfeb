package fix

import (
	"cmp"
	"strings"

	"github.com/tenor/tenor/internal/gateway/fix/tag"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// A request names what it is about by a symbol, by FIX's own fields, or by both. Where both speak they must agree.

const sourceISIN = "4"

func isinIn(id, source string) string {
	if source != sourceISIN && (source != "" || !message.ISIN(id).Valid()) {
		return ""
	}
	return id
}

// book reads a book, or the first parts of one.
func (f *form) book(from fields) message.Book {
	b := f.instrument(from)
	if b.Market == "" {
		f.refuse(message.ReasonUnknownMarket, "Symbol (55) must be such as MARKET/ISIN/SPOT1W, unless other fields name the market")
	}
	return b
}

func (f *form) instrument(from fields) (b message.Book) {
	symbol, isin := from[tag.Symbol], isinIn(from[tag.SecurityID], from[tag.SecurityIDSource])
	market := message.Market(cmp.Or(from[tag.MarketSegmentID], from[tag.TradingSessionID], from[tag.ExDestination], from[tag.SecurityExchange]))
	if sessions := f.Groups[tag.NoTradingSessions]; len(sessions) == 1 {
		market = cmp.Or(market, message.Market(sessions[0][tag.TradingSessionID]))
	}
	switch {
	case strings.Contains(symbol, "/") && symbol != noSymbol, isin == "" && market == "" && symbol != noSymbol && !message.ISIN(symbol).Valid():
		b = read(f, from, tag.Symbol, f.books.parse)
		f.checkISIN(from, b.ISIN)
	case strings.HasPrefix(symbol, basketPrefix):
		b = message.Book{Market: market, Basket: message.Basket(symbol[len(basketPrefix):])}
	case symbol == noSymbol || symbol == string(market):
		b = message.Book{Market: market, ISIN: message.ISIN(isin)}
	default:
		b = message.Book{Market: market, ISIN: message.ISIN(cmp.Or(isin, symbol))}
		if message.ISIN(symbol).Valid() {
			f.checkISIN(from, message.ISIN(symbol))
		}
	}
	f.checkMarket(from, b.Market)
	f.addTerm(from, &b)
	return b
}

var marketTags = []tag.Tag{tag.MarketSegmentID, tag.TradingSessionID, tag.ExDestination, tag.SecurityExchange}

// checkMarket refuses a field that names another market. The standard's own may hold other things, such as a MIC.
func (f *form) checkMarket(from fields, market message.Market) {
	check := func(at tag.Tag, named string) {
		if named != "" && named != string(market) && (at == tag.MarketSegmentID || f.isMarket(named)) {
			f.refuse(message.ReasonInvalid, "%s is not the symbol's market", nameOf(at))
		}
	}
	for _, at := range marketTags {
		check(at, from[at])
	}
	for _, entry := range f.Groups[tag.NoTradingSessions] {
		check(tag.TradingSessionID, entry[tag.TradingSessionID])
	}
}

func (f *form) isMarket(name string) bool {
	_, known := f.markets[message.Market(name)]
	return known
}

func (f *form) checkISIN(from fields, isin message.ISIN) {
	if given := isinIn(from[tag.SecurityID], from[tag.SecurityIDSource]); given != "" && isin != "" && given != string(isin) {
		f.refuse(message.ReasonInvalid, "SecurityID (48) is not the symbol's ISIN")
	}
}

// addTerm reads the fields that may stand beside a symbol, or in for its term.
func (f *form) addTerm(from fields, b *message.Book) {
	start, end := read(f, from, tag.StartDate, parseDate), read(f, from, tag.EndDate, parseDate)
	switch {
	case start == 0 && end == 0:
	case b.Start == 0 && b.Tenor == "":
		b.Start, b.End, b.OpenEnded = start, end, end == 0 && from[tag.TerminationType] == endsOnNotice
	case start != b.Start || end != b.End:
		f.refuse(message.ReasonDates, "the symbol has a term, and StartDate (916) and EndDate (917) do not repeat it")
	}
	f.checkTerms(from, b)
}

// checkTerms refuses the fields that speak against a book.
func (f *form) checkTerms(from fields, b *message.Book) {
	if ending := from[tag.TerminationType]; ending != "" && ((ending == endsOnNotice) != b.OpenEnded || (ending == endsExtendably) != (b.ExtendDays != 0)) {
		f.refuse(message.ReasonDates, "TerminationType (788) does not agree with the term")
	}
	if ratio := read(f, from, tag.MarginRatio, unit.ParseRate); ratio != 0 && ratio != 100*unit.Scale {
		f.refuse(message.ReasonNotAvailable, "MarginRatio (898) is not served: give a haircut in the symbol")
	}
	switch kind := from[tag.SecurityType]; {
	case kind == "BUYSELL" && b.Contract != message.BuySellBack, kind == "SECLOAN" && b.Contract != message.SecuritiesLending:
		f.refuse(message.ReasonInvalid, "SecurityType (167) is not the symbol's contract")
	}
	if read(f, from, tag.SettlDate, parseDate) != b.Start && from[tag.SettlDate] != "" {
		f.refuse(message.ReasonDates, "SettlDate (64) can only repeat a repo's StartDate (916)")
	}
}

// scope reads what a request narrows itself to, if anything.
func (f *form) scope() message.Scope {
	if !f.isMarket(f.Fields[tag.SecurityExchange]) { // it only says where the security is listed
		delete(f.Fields, tag.SecurityExchange)
	}
	b := f.instrument(f.Fields)
	scope := message.Scope{Market: b.Market, ISIN: b.ISIN, Basket: b.Basket, Start: b.Start, End: b.End, Side: sideOf(f.Fields[tag.Side])}
	if b != (message.Book{Market: b.Market, ISIN: b.ISIN, Basket: b.Basket, Start: b.Start, End: b.End}) {
		f.refuse(message.ReasonInvalid, "the symbol here is a market, an instrument, or an instrument with two dates")
	}
	return scope
}

// maxKnownBooks bounds each of a connection's two memories.
const maxKnownBooks = 4096

// knownBooks remembers the two forms of the books that a connection has met.
type knownBooks struct {
	bySymbol map[string]message.Book
	terms    map[message.Book]terms
}

func (k *knownBooks) parse(symbol string) (message.Book, error) {
	if b, found := k.bySymbol[symbol]; found {
		return b, nil
	}
	symbol = strings.Clone(symbol)
	b, err := parseSymbol(symbol)
	if err == nil {
		remember(&k.bySymbol, symbol, b)
	}
	return b, err
}

func (k *knownBooks) termsOf(b *message.Book) terms {
	t, found := k.terms[*b]
	if !found {
		t = terms{bookFields(b), byRate(b)}
		remember(&k.terms, *b, t)
	}
	return t
}

func remember[K comparable, V any](known *map[K]V, key K, value V) {
	if *known == nil || len(*known) == maxKnownBooks {
		*known = map[K]V{}
	}
	(*known)[key] = value
}
