package main

import (
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/tenor/tenor/internal/output/report"
)

func feesReport() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "fees --data DIR --month YYYY-MM",
		Short: "Print each firm's itemised invoice for a month, in euros",
		Example: `  tenor report fees --data venue --month 2027-03
  tenor report fees --print-tariff > tariff.toml`,
		Args: cobra.NoArgs,
	}
	flags := addReportFlags(cmd)
	addScopeFlags(cmd)
	cmd.Flag("month").Usage = "the month to invoice, as `YYYY-MM`"
	cmd.Flags().String("tariff", "", "a `file` to use in place of the built-in tariff")
	printTariff := cmd.Flags().Bool("print-tariff", false, "print the built-in tariff and stop")
	cmd.MarkFlagsMutuallyExclusive("print-tariff", "tariff")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if *printTariff {
			_, err := io.WriteString(cmd.OutOrStdout(), report.BuiltInTariff)
			return err
		}
		if !cmd.Flag("month").Changed {
			return errors.New("--month must name the month to invoice, as YYYY-MM")
		}
		scope, err := scopeOf(cmd)
		if err != nil {
			return err
		}
		tariff, err := tariffOf(cmd)
		if err != nil {
			return err
		}
		return flags.print(cmd, report.Fees(scope, tariff))
	}
	return cmd
}

func tariffOf(cmd *cobra.Command) (*report.Tariff, error) {
	if !cmd.Flag("tariff").Changed {
		return report.ParseTariff([]byte(report.BuiltInTariff))
	}
	path := cmd.Flag("tariff").Value.String()
	raw, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("--tariff: %w", err)
	}
	tariff, err := report.ParseTariff(raw)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return tariff, nil
}
