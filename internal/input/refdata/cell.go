package refdata

import (
	"encoding"
	"errors"
	"fmt"
	"strings"
	"unicode"

	"github.com/tenor/tenor/internal/input/table"
	"github.com/tenor/tenor/message"
)

var (
	isinColumn     = table.Column{Name: "isin", Aliases: []string{"isin_code"}}
	marketsColumn  = table.Column{Name: "markets", Aliases: []string{"market"}}
	currencyColumn = table.Column{Name: "currency", Aliases: []string{"ccy"}}
)

func optional(c table.Column) table.Column {
	c.Optional = true
	return c
}

func isSeparator(r rune) bool { return strings.ContainsRune(",;|\n", r) }

// namesIn splits a cell. A name can hold spaces, as LCH SA does.
func namesIn[Name ~string](row *table.Row, column string) (names []Name) {
	for name := range strings.FieldsFuncSeq(row.Text(column), isSeparator) {
		if name = strings.TrimSpace(name); name != "" {
			names = append(names, Name(name))
		}
	}
	return names
}

func marketsIn(row *table.Row) []message.Market {
	markets := namesIn[message.Market](row, "markets")
	if len(markets) == 0 {
		row.Fail("markets", errors.New("a market is needed"))
	}
	return markets
}

// restriction reads a list whose absence grants everything, so only "all" or a file
// without the column leaves it out. An empty cell could mean either.
func restriction[Name ~string](row *table.Row, column string) message.Optional[[]Name] {
	switch {
	case row.IsBlank(column):
		row.Fail(column, fmt.Errorf(`an empty cell could mean all or none: write "all", "none" or a list, or give --set %s=all or --set %[1]s=none`, column))
	case saysNo(row, column):
		return message.Some[[]Name](nil)
	case row.Text(column) != "" && !strings.EqualFold(row.Text(column), "all"):
		names := namesIn[Name](row, column)
		for i, name := range names { // the venue cannot refuse these, and LCH SA with a no-break space would match nothing
			names[i] = Name(strings.ReplaceAll(string(name), "\u00a0", " "))
		}
		return message.Some(names)
	}
	return message.Optional[[]Name]{}
}

// saysNo is for a list of clearing houses or the like, none of which is called "no" or "yes".
func saysNo(row *table.Row, column string) bool {
	isYes, err := parseFlag(row.Text(column))
	if isYes && len(row.Text(column)) > 1 {
		row.Fail(column, fmt.Errorf("%q does not say which: name them", row.Text(column)))
	}
	return err == nil && !isYes && row.Text(column) != "NO" || row.SaysNone(column) // NO is Norway
}

func parseISIN(text string) (message.ISIN, error) {
	isin := message.ISIN(strings.ToUpper(text))
	if !isin.Valid() {
		return "", fmt.Errorf("%.40q is not an ISIN: its form or its check digit is wrong", text)
	}
	return isin, nil
}

func parseISINs(text string) (isins []message.ISIN, err error) {
	for part := range strings.FieldsFuncSeq(text, func(r rune) bool { return isSeparator(r) || unicode.IsSpace(r) }) {
		isin, err := parseISIN(part)
		if err != nil {
			return nil, err
		}
		isins = append(isins, isin)
	}
	return isins, nil
}

func isinIn(row *table.Row) message.ISIN {
	row.Require("isin")
	return table.Parse(row, "isin", parseISIN)
}

func parseFlag(text string) (bool, error) {
	switch strings.ToLower(text) {
	case "yes", "y", "true", "1", "x":
		return true, nil
	case "no", "n", "false", "0":
		return false, nil
	}
	return false, fmt.Errorf("%.40q is not yes or no", text)
}

// parseChoice reads one of message's choices, with "Cancel resting" for cancel_resting.
func parseChoice[Choice any, Pointer interface {
	*Choice
	encoding.TextUnmarshaler
}](text string) (choice Choice, err error) {
	words := strings.Fields(strings.ReplaceAll(strings.ToLower(text), "-", " "))
	err = Pointer(&choice).UnmarshalText([]byte(strings.Join(words, "_")))
	return choice, err
}

// code reads a currency or a calendar, whose names are in capitals.
func code[Name ~string](row *table.Row, column string) Name {
	return Name(strings.ToUpper(row.Text(column)))
}
