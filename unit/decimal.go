// Package unit holds the venue's exact number types. Each is an integer, read
// and written as decimal text, and none is ever rounded on the way in.
//
// A constant needs its scale: 1.95% is Rate(195 * Scale / 100), and 12.50 of a
// currency is Cash(1250). Values of one type add and compare as integers do.
package unit

import (
	"errors"
	"fmt"
	"math/bits"
	"strconv"
	"strings"
)

// maxNumberBytes bounds the work that one number can cause.
const maxNumberBytes = 80

var powersOfTen = func() (powers [20]uint64) {
	powers[0] = 1
	for i := 1; i < len(powers); i++ {
		powers[i] = powers[i-1] * 10
	}
	return powers
}()

// format describes how one type is written in decimal.
type format struct {
	places      int // digits after the point that the integer holds
	shownPlaces int // of which these are written even when zero
	least, most int64
}

func (f format) parse(text string) (int64, error) {
	if len(text) > maxNumberBytes {
		return 0, fmt.Errorf("a number of %d characters is too long (at most %d)", len(text), maxNumberBytes)
	}
	if value, plain := f.parsePlain(text); plain && f.holds(value) {
		return value, nil
	}
	return f.parseAny(text)
}

// parsePlain reads the usual number, of a few digits with perhaps a minus and a point.
func (f format) parsePlain(text string) (value int64, plain bool) {
	const mostDigits = 18 // that always fit
	digits, negative := strings.CutPrefix(text, "-")
	point := len(digits)
	for i := range len(digits) {
		if digit := digits[i] - '0'; digit <= 9 {
			value = 10*value + int64(digit)
		} else if digits[i] == '.' && point == len(digits) {
			point = i
		} else {
			return 0, false
		}
	}
	shift := f.places - max(len(digits)-point-1, 0)
	if point == 0 || shift < 0 || point+f.places > mostDigits {
		return 0, false
	}
	if negative {
		value = -value
	}
	return value * int64(powersOfTen[shift]), true
}

func (f format) holds(value int64) bool { return f.least <= value && value <= f.most }

func (f format) parseAny(text string) (int64, error) {
	negative, digits, exponent, err := splitDecimal(text)
	if err != nil {
		return 0, fmt.Errorf("%q %w", text, err)
	}
	shift := exponent + f.places
	switch {
	case digits == "":
		return 0, nil
	case shift < 0 && f.places == 0:
		return 0, fmt.Errorf("%s is not a whole number", text)
	case shift < 0:
		return 0, fmt.Errorf("%s has more than %d decimal places", text, f.places)
	}
	value, fits := scale(digits, shift)
	if negative {
		value = -value
	}
	if !fits || !f.holds(value) {
		return 0, f.outOfRange(text)
	}
	return value, nil
}

func (f format) check(value int64) error {
	if !f.holds(value) {
		return f.outOfRange(f.text(value))
	}
	return nil
}

func (f format) outOfRange(text string) error {
	return fmt.Errorf("%s is out of range (%s to %s)", text, f.text(f.least), f.text(f.most))
}

var (
	errNotANumber = errors.New("is not a decimal number")
	errExponent   = errors.New("has an exponent that is out of range")
)

// splitDecimal reads text as ±digits × 10^exponent, with no zero at either end
// of digits.
func splitDecimal(text string) (negative bool, digits string, exponent int, err error) {
	text, negative = strings.CutPrefix(text, "-")
	if !negative {
		text = strings.TrimPrefix(text, "+")
	}
	if at := strings.IndexAny(text, "eE"); at >= 0 {
		power, err := strconv.ParseInt(text[at+1:], 10, 8)
		if errors.Is(err, strconv.ErrRange) {
			return false, "", 0, errExponent
		} else if err != nil {
			return false, "", 0, errNotANumber
		}
		text, exponent = text[:at], int(power)
	}
	whole, fraction, _ := strings.Cut(text, ".")
	digits = whole + fraction
	if digits == "" || strings.Trim(digits, "0123456789") != "" {
		return false, "", 0, errNotANumber
	}
	significant := strings.TrimRight(digits, "0")
	exponent += len(digits) - len(significant) - len(fraction)
	return negative, strings.TrimLeft(significant, "0"), exponent, nil
}

// scale returns digits × 10^shift if that fits an int64.
func scale(digits string, shift int) (value int64, fits bool) {
	number, err := strconv.ParseUint(digits, 10, 63)
	if err != nil || shift >= len(powersOfTen) {
		return 0, false
	}
	high, low := bits.Mul64(number, powersOfTen[shift])
	return int64(low), high == 0 && int64(low) >= 0
}

// writtenBytes is enough for any value.
const writtenBytes = 24

func (f format) write(value int64) []byte { return f.appendTo(make([]byte, 0, writtenBytes), value) }

func (f format) appendTo(b []byte, value int64) []byte {
	magnitude := uint64(value)
	if value < 0 {
		b, magnitude = append(b, '-'), -magnitude
	}
	one := powersOfTen[f.places]
	b = strconv.AppendUint(b, magnitude/one, 10)
	fraction, places := magnitude%one, f.places
	for places > f.shownPlaces && fraction%10 == 0 {
		fraction, places = fraction/10, places-1
	}
	if places == 0 {
		return b
	}
	// A leading 1 keeps the fraction's zeros, and the point then replaces it.
	point := len(b)
	b = strconv.AppendUint(b, powersOfTen[places]+fraction, 10)
	b[point] = '.'
	return b
}

func (f format) text(value int64) string {
	return string(f.appendTo(make([]byte, 0, writtenBytes), value))
}

func parseAs[T ~int64](f format, text string) (T, error) {
	value, err := f.parse(text)
	return T(value), err
}

// store keeps a parsed value, unless parsing failed.
func store[T any](into *T, parse func(string) (T, error), text []byte) error {
	value, err := parse(string(text))
	if err == nil {
		*into = value
	}
	return err
}
