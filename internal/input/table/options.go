package table

import (
	"errors"

	"github.com/spf13/pflag"
)

// Options settle what a file leaves ambiguous. The zero Options settle nothing.
type Options struct {
	Dates   DateOrder
	Decimal DecimalMark
	// Defaults fill, by a Column's Name, the cells that are empty or that the file lacks.
	Defaults map[string]string
}

// AddFlags adds --dates and --decimal, which the messages name.
func (o *Options) AddFlags(flags *pflag.FlagSet) {
	flags.Func("dates", "the `order` of a date such as 01/02/2027: dmy or mdy", func(text string) error {
		if o.Dates = map[string]DateOrder{"dmy": DayFirst, "mdy": MonthFirst}[text]; o.Dates == 0 {
			return errors.New("use dmy or mdy")
		}
		return nil
	})
	flags.Func("decimal", "the decimal `mark`: point or comma", func(text string) error {
		if o.Decimal = map[string]DecimalMark{"point": Point, "comma": Comma}[text]; o.Decimal == 0 {
			return errors.New("use point or comma")
		}
		return nil
	})
}

// DateOrder is the order of the day and the month in 01/02/2027.
type DateOrder uint8

// The orders are bits, since a file can show both.
const (
	DayFirst DateOrder = 1 << iota
	MonthFirst
)

// DecimalMark is what comes between a number's units and its tenths.
type DecimalMark uint8

// The marks are bits, since a file can show both.
const (
	Point DecimalMark = 1 << iota
	Comma
)
