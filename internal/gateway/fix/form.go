package fix

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/tenor/tenor/internal/gateway/fix/tag"
	"github.com/tenor/tenor/internal/gateway/fix/tagvalue"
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

// form reads a request that the session has passed, and keeps the first fault that it finds.
type form struct {
	*tagvalue.Message
	books   *knownBooks
	markets map[message.Market]message.Phase
	fault   *refusal
}

func (f *form) refuse(reason message.Reason, format string, values ...any) {
	if f.fault == nil {
		f.fault = &refusal{reason, fmt.Sprintf(format, values...)}
	}
}

func (f *form) has(at tag.Tag) bool { return f.Fields[at] != "" }

func (f *form) require(tags ...tag.Tag) { f.requireIn(f.Fields, tags...) }

func (f *form) requireIn(from fields, tags ...tag.Tag) {
	for _, at := range tags {
		if from[at] == "" {
			f.refuse(message.ReasonInvalid, "%s is missing", nameOf(at))
		}
	}
}

func (f *form) forbid(why string, tags ...tag.Tag) {
	for _, at := range tags {
		if f.has(at) {
			f.refuse(message.ReasonNotAvailable, "%s is not served: %s", nameOf(at), why)
		}
	}
}

// read gives the zero value for a field that is absent.
func read[T any](f *form, from fields, at tag.Tag, parse func(string) (T, error)) (value T) {
	if from[at] == "" {
		return value
	}
	value, err := parse(from[at])
	if err != nil {
		f.refuse(message.ReasonInvalid, "%s: %v", nameOf(at), err)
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

func (f *form) nominal(at tag.Tag) unit.Nominal { return read(f, f.Fields, at, parseNominal) }

func (f *form) rate(at tag.Tag) unit.Rate { return read(f, f.Fields, at, unit.ParseRate) }

func (f *form) optionalNominal(at tag.Tag) message.Optional[unit.Nominal] {
	return message.Optional[unit.Nominal]{Value: f.nominal(at), Set: f.has(at)}
}

// show reads how much of an order is shown, for which FIX has two fields.
func (f *form) show() message.Optional[unit.Nominal] {
	if !f.has(tag.MaxShow) {
		return f.optionalNominal(tag.MaxFloor)
	}
	if f.has(tag.MaxFloor) && f.nominal(tag.MaxFloor) != f.nominal(tag.MaxShow) {
		f.refuse(message.ReasonInvalid, "MaxFloor (111) and MaxShow (210) differ")
	}
	return f.optionalNominal(tag.MaxShow)
}

// execInst gives the stronger instruction, since all or nothing only rests too.
func (f *form) execInst() string {
	if strings.Contains(f.Fields[tag.ExecInst], instAllOrNone) {
		return instAllOrNone
	}
	first, _, _ := strings.Cut(f.Fields[tag.ExecInst], " ")
	return first
}

// checkID holds the peer's name for a request to what can be stored and repeated unchanged.
func (f *form) checkID(at tag.Tag) {
	id := f.Fields[at]
	if utf8.RuneCountInString(id) > maxIDCharacters || id != "" && message.Note(id).Check() != nil {
		f.refuse(message.ReasonInvalid, "%s must be at most %d characters of printable UTF-8", nameOf(at), maxIDCharacters)
	}
}

// Values of PriceType.
const (
	asPercentage = "1"
	asYield      = "9" // which is how FIX 4.4 gives a rate
	asRate       = "24"
)

func (f *form) checkPriceType(isRate bool) {
	if given := f.Fields[tag.PriceType]; given != "" && isRate == (given == asPercentage) {
		f.refuse(message.ReasonInvalid, "PriceType (423) is %s for this symbol: a repo has a term and a rate, and a bond neither", priceType(isRate))
	}
}

func (f *form) quoted(at tag.Tag, b *message.Book) message.Quoted {
	switch f.checkPriceType(byRate(b)); {
	case !f.has(at):
		return message.Quoted{}
	case byRate(b):
		return message.AtRate(f.rate(at))
	}
	return message.AtPrice(read(f, f.Fields, at, unit.ParsePrice))
}

func (f *form) author() (author message.Author) {
	for _, party := range f.Groups[tag.NoPartyIDs] {
		switch name, role := message.Label(party[tag.PartyID]), party[tag.PartyRole]; {
		case role == roleContraFirm && (f.Type == msgNewOrderSingle || f.Type == msgOrderCancelReplaceRequest):
			f.refuse(message.ReasonInvalid, "an order cannot name a contra firm: send a Quote (S) or a QuoteRequest (R)")
		case role != roleTrader:
		case party[tag.PartyRoleQualifier] == qualifierAlgorithm:
			author.Algorithm = name
		default:
			author.Trader = name
		}
	}
	return author
}

func (f *form) contraFirms() (firms []message.Participant) {
	for _, party := range f.Groups[tag.NoPartyIDs] {
		if party[tag.PartyRole] == roleContraFirm {
			firms = append(firms, message.Participant(party[tag.PartyID]))
		}
	}
	return firms
}

// holdings reads collateral.
func (f *form) holdings() (held []message.Holding) {
	for _, entry := range f.Groups[tag.NoUnderlyings] {
		held = append(held, message.Holding{
			ISIN:    message.ISIN(cmp.Or(isinIn(entry[tag.UnderlyingSecurityID], entry[tag.UnderlyingSecurityIDSource]), entry[tag.UnderlyingSymbol])),
			Nominal: read(f, entry, tag.UnderlyingQty, parseNominal), Cash: read(f, entry, tag.UnderlyingStartValue, unit.ParseCash),
		})
	}
	return held
}
