package fix

import (
	"fmt"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/quickfixgo/quickfix"

	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

const maxIDCharacters = 64

// Values of PartyRole and PartyRoleQualifier.
const (
	roleTrader         = "12"
	roleContraFirm     = "17"
	qualifierAlgorithm = "22"
)

// refusal is why a request is not carried out, whether the gateway or the venue says so.
type refusal struct {
	reason message.Reason
	text   string
}

// form reads a request that the dictionary has passed, and keeps the first fault that it finds.
type form struct {
	body
	fault *refusal
}

func (f *form) refuse(reason message.Reason, format string, values ...any) {
	if f.fault == nil {
		f.fault = &refusal{reason, fmt.Sprintf(format, values...)}
	}
}

func (f *form) has(tag quickfix.Tag) bool { return f.Fields[tag] != "" }

func (f *form) require(tags ...quickfix.Tag) {
	for _, tag := range tags {
		if !f.has(tag) {
			f.refuse(message.ReasonInvalid, "%s is missing", nameOf(tag))
		}
	}
}

// read gives the zero value for a field that is absent.
func read[T any](f *form, from fields, tag quickfix.Tag, parse func(string) (T, error)) (value T) {
	if from[tag] == "" {
		return value
	}
	value, err := parse(from[tag])
	if err != nil {
		f.refuse(message.ReasonInvalid, "%s: %v", nameOf(tag), err)
	}
	return value
}

// parseNominal takes 5000000.00, as many engines write a quantity.
func parseNominal(text string) (unit.Nominal, error) {
	if whole, fraction, _ := strings.Cut(text, "."); strings.Trim(fraction, "0") == "" {
		text = whole
	}
	return unit.ParseNominal(text)
}

func parseDate(text string) (unit.Date, error) {
	day, err := time.Parse(dateLayout, text)
	if err != nil {
		return 0, fmt.Errorf("%.64q is not a date such as 20270112", text)
	}
	return unit.ParseDate(day.Format(time.DateOnly))
}

func parseNumber(text string) (uint64, error) {
	n, err := strconv.ParseUint(text, 10, 64)
	if err != nil {
		return 0, fmt.Errorf("%.64q is not a number that the venue gave", text)
	}
	return n, nil
}

func (f *form) nominal(tag quickfix.Tag) unit.Nominal { return read(f, f.Fields, tag, parseNominal) }

func (f *form) rate(tag quickfix.Tag) unit.Rate { return read(f, f.Fields, tag, unit.ParseRate) }

func (f *form) optionalNominal(tag quickfix.Tag) message.Optional[unit.Nominal] {
	return message.Optional[unit.Nominal]{Value: f.nominal(tag), Set: f.has(tag)}
}

func (f *form) trade() message.TradeNumber {
	return message.TradeNumber(read(f, f.Fields, tagTrdMatchID, parseNumber))
}

// checkID holds the peer's name for a request to what can be stored and repeated unchanged.
func (f *form) checkID(tag quickfix.Tag) {
	id := f.Fields[tag]
	if utf8.RuneCountInString(id) > maxIDCharacters || string(message.NoteOf(id)) != id {
		f.refuse(message.ReasonInvalid, "%s must be at most %d characters of printable UTF-8", nameOf(tag), maxIDCharacters)
	}
}

// book reads a symbol, and the dates that may stand beside it.
func (f *form) book(from fields) message.Book {
	b := read(f, from, tagSymbol, parseSymbol)
	start, end := read(f, from, tagStartDate, parseDate), read(f, from, tagEndDate, parseDate)
	switch {
	case start == 0 && end == 0:
	case b.Start == 0 && b.Tenor == "":
		b.Start, b.End = start, end
	case start != b.Start || end != b.End:
		f.refuse(message.ReasonDates, "the symbol has a term, and StartDate (916) and EndDate (917) do not repeat it")
	}
	return b
}

func (f *form) quoted(tag quickfix.Tag, b *message.Book) message.Quoted {
	if given := f.Fields[tagPriceType]; given != "" && given != priceType(b) {
		f.refuse(message.ReasonInvalid, "PriceType (423) is %s for this symbol: a repo has a term and a rate, and a bond neither", priceType(b))
	}
	switch {
	case !f.has(tag):
		return message.Quoted{}
	case byRate(b):
		return message.AtRate(f.rate(tag))
	}
	return message.AtPrice(read(f, f.Fields, tag, unit.ParsePrice))
}

func (f *form) author() (author message.Author) {
	for _, party := range f.Groups[tagNoPartyIDs] {
		switch name := message.Label(party[tagPartyID]); {
		case party[tagPartyRole] != roleTrader:
			if f.Type != msgQuoteRequest {
				f.refuse(message.ReasonInvalid, "only a QuoteRequest can name a contra firm")
			}
		case party[tagPartyRoleQualifier] == qualifierAlgorithm:
			author.Algorithm = name
		default:
			author.Trader = name
		}
	}
	return author
}

// withContra names the other firm, where the venue has disclosed it.
func (b body) withContra(firm message.Participant) body {
	if firm == "" {
		return b
	}
	return b.group(tagNoPartyIDs, fields{tagPartyID: string(firm), tagPartyIDSource: "D", tagPartyRole: roleContraFirm})
}
