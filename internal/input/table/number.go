package table

import (
	"fmt"
	"math/big"
	"regexp"
	"strconv"
	"strings"
	"unicode"
)

const maxNumberBytes = 80

var (
	withPoint = numberPattern(`\.`, `,`)
	withComma = numberPattern(`,`, `\.`)
	fraction  = regexp.MustCompile(`^(?:(\d+) +)?([1-9]\d{0,2})/([1-9]\d{0,2})$`)
	typeset   = strings.NewReplacer(
		"−", "-", "–", "-", "\u00a0", " ", "\u202f", " ", "\u2009", " ", "’", "'", "⁄", "/",
		"¼", " 1/4", "½", " 1/2", "¾", " 3/4", "⅛", " 1/8", "⅜", " 3/8", "⅝", " 5/8", "⅞", " 7/8")
)

// numberPattern captures the whole part, the decimals and the exponent.
func numberPattern(mark, thousands string) *regexp.Regexp {
	return regexp.MustCompile(`^(\d*|[1-9]\d{0,2}(?:(?:` + thousands + `\d{3})+|(?:[ ']\d{3})+))(?:` + mark + `(\d*))?([eE][-+]?\d+)?$`)
}

// exponentOf gives what the letters in 500m and 1.5bn stand for.
var exponentOf = map[string]string{"k": "e3", "m": "e6", "mm": "e6", "mn": "e6", "mio": "e6", "million": "e6", "b": "e9", "bn": "e9", "billion": "e9"}

// number returns a cell in plain form.
func (t *Table) number(c cell, kind Kind) (string, error) {
	if kind != Percent && kind != Rate && strings.HasSuffix(c.text, "%") {
		return "", fmt.Errorf("%.40q cannot be a percentage", c.text)
	}
	if c.isNumber {
		return strings.TrimSuffix(c.text, "%"), nil
	}
	digits := strings.TrimRightFunc(c.text, unicode.IsLetter)
	if exponent := exponentOf[strings.ToLower(c.text[len(digits):])]; kind == Amount && exponent != "" {
		plain, err := t.writtenNumber(digits, kind)
		return plain + exponent, err
	}
	plain, err := t.writtenNumber(c.text, kind)
	return withoutNoise(plain), err
}

// withoutNoise rounds what a program left of a binary fraction, such as 110.50000000000001.
func withoutNoise(plain string) string {
	const mostPlaces = 10 // of any unit
	_, decimals, _ := strings.Cut(plain, ".")
	if number, err := strconv.ParseFloat(plain, 64); err == nil && len(decimals) > mostPlaces {
		return asSpreadsheetShows(number)
	}
	return plain
}

// asSpreadsheetShows keeps the 15 digits that a float64 always holds.
func asSpreadsheetShows(number float64) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(number, 'g', 15, 64), 64)
	return strconv.FormatFloat(rounded, 'f', -1, 64)
}

func (t *Table) writtenNumber(cell string, kind Kind) (string, error) {
	point, comma := readNumber(cell)
	switch given := t.options.Decimal; {
	case point == "" && comma == "":
		return "", fmt.Errorf("%.40q is not a number", cell)
	case given == Point && point == "", given == Comma && comma == "":
		return "", fmt.Errorf("%q is not a number with the mark that --decimal gives", cell)
	case given == Point, comma == "", point == comma:
		return point, nil
	case given == Comma, point == "":
		return comma, nil
	}
	switch t.markOf(cell, kind) {
	case Point:
		return point, nil
	case Comma:
		return comma, nil
	default:
		return "", fmt.Errorf("%q can be %s or %s: give --decimal point or --decimal comma", cell, point, comma)
	}
}

// markOf returns the decimal mark for a cell such as 1.234 or 1,234, if the
// file settles it.
func (t *Table) markOf(cell string, kind Kind) DecimalMark {
	written := Point
	if strings.Contains(cell, ",") {
		written = Comma
	}
	switch {
	case kind == Rate:
		return written
	case kind == Amount, t.shown.Decimal == written:
		return t.shown.Decimal
	case t.shown.Decimal == 0 && written == Point && t.header.separator == ',':
		return Point // plain CSV
	case t.shown.Decimal == 0 && written == Comma && t.header.separator == ';':
		return Comma // which is why such a file has semicolons
	}
	// Among decimal points, a price of 99,125 is likelier a slip than thousands.
	return 0
}

func markShownBy(cell string) DecimalMark {
	switch point, comma := readNumber(cell); {
	case point != "" && comma == "":
		return Point
	case point == "" && comma != "":
		return Comma
	}
	return 0
}

// readNumber returns a cell's plain form under each decimal mark, or "" where
// it has none.
func readNumber(cell string) (point, comma string) {
	if len(cell) > maxNumberBytes {
		return "", ""
	}
	sign, digits := cutSign(strings.TrimSuffix(typeset.Replace(cell), "%"))
	digits = strings.TrimSpace(digits)
	if parts := fraction.FindStringSubmatch(digits); parts != nil {
		plain := plainFraction(sign, parts[1], parts[2], parts[3])
		return plain, plain
	}
	return plainNumber(sign, withPoint.FindStringSubmatch(digits)), plainNumber(sign, withComma.FindStringSubmatch(digits))
}

// cutSign also knows the accountant's (5) and 5-.
func cutSign(text string) (sign, rest string) {
	switch {
	case strings.HasPrefix(text, "-"):
		return "-", text[1:]
	case strings.HasSuffix(text, "-"):
		return "-", text[:len(text)-1]
	case strings.HasPrefix(text, "(") && strings.HasSuffix(text, ")"):
		return "-", text[1 : len(text)-1]
	}
	return "", strings.TrimPrefix(text, "+")
}

func plainNumber(sign string, parts []string) string {
	if parts == nil || parts[1]+parts[2] == "" {
		return ""
	}
	whole, decimals, exponent := Key(parts[1]), strings.TrimRight(parts[2], "0"), parts[3]
	if whole == "" {
		whole = "0"
	}
	return sign + strings.TrimSuffix(whole+"."+decimals, ".") + exponent
}

// plainFraction takes only a proper fraction that a decimal holds exactly.
func plainFraction(sign, whole, numerator, denominator string) string {
	part, ok := new(big.Rat).SetString(numerator + "/" + denominator)
	if !ok || part.Num().Cmp(part.Denom()) >= 0 {
		return ""
	}
	places, exact := part.FloatPrec()
	if !exact {
		return ""
	}
	return plainNumber(sign, []string{"", whole, strings.TrimPrefix(part.FloatString(places), "0."), ""})
}

// PlainNumber reads a number that was part of a text, such as 4¼ or 4.25, with a decimal point.
func PlainNumber(text string) (plain string, ok bool) {
	plain, _ = readNumber(strings.TrimSpace(text))
	return plain, plain != "" && !strings.Contains(text, ",")
}
