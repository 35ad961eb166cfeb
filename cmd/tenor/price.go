package main

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tenor/tenor/internal/finance"
	"github.com/tenor/tenor/internal/refdata"
	"github.com/tenor/tenor/internal/table"
	"github.com/tenor/tenor/unit"
)

func priceCommand() *cobra.Command {
	var options table.Options
	cmd := &cobra.Command{
		Use:   "price FILE.csv",
		Short: "Work out bonds' accrued interest, dirty price, yield and DV01",
		Long: `Work out bonds' accrued interest, dirty price, yield and DV01, and print them as CSV.

The file (- for standard input) has the columns id, coupon, frequency, day_count,
issue_date, first_coupon_date, maturity_date, ex_dividend_days, calendar,
settlement_date, and clean_price or yield. It can add index_ratio.`,
		Example: "  tenor price examples/bonds.csv",
		Args:    cobra.ExactArgs(1),
	}
	options.AddFlags(cmd.Flags())
	cmd.RunE = func(cmd *cobra.Command, paths []string) error {
		if err := checkFiles(paths); err != nil {
			return err
		}
		return eachFile(cmd, paths, func(name string, source io.Reader) error {
			bonds, err := table.Read(name, source, bondColumns, options)
			if err != nil {
				return err
			}
			return priceTable(bonds, cmd.OutOrStdout())
		})
	}
	return cmd
}

// priceTable prints nothing unless every row is good.
func priceTable(bonds *table.Table, out io.Writer) error {
	header, given := []string{"id", "accrued", "dirty_price", "yield", "dv01"}, "clean_price"
	if !bonds.Has(given) {
		header, given = append(header, "clean_price"), "yield"
	}
	if !bonds.Has(given) {
		return bonds.HeaderError(errors.New("the header lacks clean_price or yield"))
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
