package table

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/pflag"
	"golang.org/x/text/encoding/charmap"
)

// Options settle what a file leaves ambiguous. The zero Options settle nothing.
type Options struct {
	Dates   DateOrder
	Decimal DecimalMark
	// Defaults fill, by a Column's Name, the cells that are empty or that the file lacks.
	Defaults map[string]string
	// Columns give the header under which a file may have a Column, by its Name or an alias.
	Columns map[string]string
	// Encoding is that of a file that is not UTF-8 or UTF-16.
	Encoding *charmap.Charmap
}

// keyFor returns the key of Columns that names a column, if one does.
func (o *Options) keyFor(c Column) string {
	for _, key := range slices.Sorted(maps.Keys(o.Columns)) {
		if c.hasKey(Key(key)) {
			return key
		}
	}
	return ""
}

func (o *Options) headerFor(c Column) string { return o.Columns[o.keyFor(c)] }

// CheckMapped refuses a key of Columns that is not among those which found their header.
func (o *Options) CheckMapped(mapped []string) error {
	for _, key := range slices.Sorted(maps.Keys(o.Columns)) {
		if !slices.Contains(mapped, key) {
			return fmt.Errorf("--column: no file has both the header %.60q and a use for %.40q", o.Columns[key], key)
		}
	}
	return nil
}

// MapColumn adds to Columns from text such as rate=IUDSOIA.
func (o *Options) MapColumn(text string) error {
	column, header, _ := strings.Cut(text, "=")
	column, header = strings.TrimSpace(column), strings.TrimSpace(header)
	switch {
	case column == "" || header == "":
		return errors.New("write it as column=header")
	case o.Columns[column] != "":
		return errors.New("the column has a header already")
	case o.Columns == nil:
		o.Columns = map[string]string{}
	}
	o.Columns[column] = header
	return nil
}

// SetEncoding takes a code page's name, such as windows-1250, iso-8859-2 or mac-roman.
func (o *Options) SetEncoding(name string) error {
	short := strings.NewReplacer("ibmcodepage", "", "windowscodepage", "", "windows", "", "cp", "", "macroman", "macintosh", "latin1", "iso88591", "latin2", "iso88592")
	for _, known := range charmap.All {
		if page, ok := known.(*charmap.Charmap); ok && short.Replace(Key(page.String())) == short.Replace(Key(name)) {
			o.Encoding = page
			return nil
		}
	}
	return errors.New("name a code page such as windows-1250, iso-8859-2 or mac-roman: UTF-8 and UTF-16 need no flag")
}

// AddFlags adds the flags that the messages name.
func (o *Options) AddFlags(flags *pflag.FlagSet) {
	flags.Func("column", "read a column from under another header, as `column=header`; may be repeated", o.MapColumn)
	flags.Func("encoding", "the `code page` of a file that is not UTF-8 or UTF-16, such as windows-1250", o.SetEncoding)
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
