package main

import (
	"io"

	"github.com/spf13/cobra"

	"github.com/tenor/tenor/internal/command/pricing"
	"github.com/tenor/tenor/internal/input/table"
)

func priceCommand() *cobra.Command {
	var options table.Options
	cmd := &cobra.Command{
		Use:   "price FILE.csv",
		Short: "Work out bonds' accrued interest, dirty price, yield and DV01",
		Long: `Work out bonds' accrued interest, dirty price, yield and DV01, and print them as CSV.

The file (- for standard input) has the columns id, coupon, frequency, day_count,
issue_date, maturity_date, settlement_date, and clean_price or yield. It can add
first_coupon_date, ex_dividend_days, calendar, index_ratio and bond_convention.`,
		Example: "  tenor price examples/bonds.csv",
		Args:    cobra.ExactArgs(1),
	}
	options.AddFlags(cmd.Flags())
	cmd.RunE = func(cmd *cobra.Command, paths []string) error {
		if err := checkFiles(paths); err != nil {
			return err
		}
		return eachFile(cmd, paths, func(name string, source io.Reader) error {
			return pricing.Write(cmd.OutOrStdout(), cmd.ErrOrStderr(), name, source, options)
		})
	}
	return cmd
}
