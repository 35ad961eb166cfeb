// Package pricing works out the accrued interest, dirty price, yield and DV01 of a table of bonds.
package pricing

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/tenor/tenor/internal/input/refdata"
	"github.com/tenor/tenor/internal/input/table"
	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/unit"
)

// Write reads a table of bonds, and writes their figures as CSV. It writes nothing unless every row is good.
// Columns that it does not read are named in notes, since a misspelt optional one changes the figures.
func Write(out, notes io.Writer, name string, source io.Reader, options table.Options) error {
	bonds, err := table.Read(name, source, bondColumns, options)
	if err != nil {
		return err
	}
	header, given := []string{"id", "accrued", "dirty_price", "yield", "dv01"}, "clean_price"
	if !bonds.Has(given) {
		header, given = append(header, "clean_price"), "yield"
	}
	if !bonds.Has(given) {
		return bonds.HeaderError(errors.New("the header lacks clean_price or yield"))
	}
	if err := options.CheckMapped(bonds.Mapped()); err != nil {
		return err
	}
	if note := strings.TrimSpace(strings.Join(append(bonds.Notes(), bonds.NoteOnUnread()), "\n")); note != "" {
		if _, err := fmt.Fprintln(notes, note); err != nil {
			return err
		}
	}
	var lines [][]string
	var faults []error
	calendars := refdata.Calendars{}
	for _, row := range bonds.Rows {
		if line := priceRow(row, given, calendars); row.Err() != nil {
			faults = append(faults, row.Err())
		} else {
			lines = append(lines, line[:len(header)])
		}
	}
	if len(faults) > 0 {
		return table.JoinFaults(faults)
	}
	writer := table.NewWriter(out, header...)
	for _, line := range lines {
		writer.Write(line...)
	}
	return writer.Flush()
}

// priceRow returns the cells to print, or fails the row.
func priceRow(row *table.Row, given string, calendars refdata.Calendars) []string {
	row.Require("id")
	bond, settlement := readBond(row, calendars)
	row.Require(given)
	if row.Err() != nil {
		return nil
	}
	clean, yield := priceAndYield(row, given, bond, settlement)
	dv01, ok := bond.DV01(settlement, yield)
	if !ok {
		row.Fail(given, fmt.Errorf("the DV01 is above %s", unit.MaxPrice))
	}
	indexed := func(name string, price unit.Price) string {
		scaled, ok := finance.Indexed(price, bond.IndexRatio)
		if !ok {
			row.Fail(given, fmt.Errorf("the %s is above %s", name, unit.MaxPrice))
		}
		return tenPlaces(scaled)
	}
	accrued := bond.Accrued(settlement)
	return []string{
		row.Text("id"), indexed("accrued interest", accrued), indexed("dirty price", clean+accrued),
		tenPlaces(yield), indexed("DV01", dv01), tenPlaces(clean),
	}
}

// priceAndYield reads the one that is given, and works out the other.
func priceAndYield(row *table.Row, given string, bond *finance.Bond, settlement unit.Date) (clean unit.Price, yield unit.Rate) {
	var ok bool
	if given == "yield" {
		yield = table.Parse(row, given, unit.ParseRate)
		if clean, ok = bond.PriceAt(settlement, yield); !ok {
			row.Fail(given, fmt.Errorf("%s%% gives no clean price above 0 and up to %s", yield, unit.MaxPrice))
		}
		return clean, yield
	}
	if clean = table.Parse(row, given, unit.ParsePrice); clean <= 0 {
		row.Fail(given, fmt.Errorf("%s is not above 0", clean))
	}
	if yield, ok = bond.Yield(settlement, clean); !ok {
		row.Fail(given, fmt.Errorf("no yield above -100%% and up to %s%% gives %s", unit.MaxRate, clean))
	}
	return clean, yield
}

func tenPlaces(number fmt.Stringer) string {
	whole, decimals, _ := strings.Cut(number.String(), ".")
	return whole + "." + decimals + strings.Repeat("0", 10-len(decimals))
}
