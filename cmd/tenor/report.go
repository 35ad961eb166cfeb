package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/tenor/tenor/internal/command/cli"
	"github.com/tenor/tenor/internal/output/history"
	"github.com/tenor/tenor/internal/output/report"
	"github.com/tenor/tenor/internal/store/backup"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/replay"
	"github.com/tenor/tenor/unit"
)

func reportCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "report",
		Short: "Print trades, instructions, regulatory records, invoices and statistics",
	}
	cmd.AddCommand(
		marketReport("trades", "Print the trades made, on their latest terms", report.Trades),
		marketReport("confirmations", "Print the confirmations sent, one for each security", report.Confirmations),
		marketReport("settlement", "Print the deliveries and payments that fall due", report.Settlement),
		marketReport("clearing", "Print the instructions for clearing houses, triparty agents, HQLAx and settlement", report.Clearing),
		ordersReport(),
		marketReport("sftr", "Print each event of a repo or loan, with the SFTR fields that the venue holds", report.SFTR),
		marketReport("rates", "Print each book's daily volume-weighted rate or price", report.Rates),
		feesReport(), ratiosReport(), dealersReport(), quotesReport(),
	)
	return cmd
}

func ratiosReport() *cobra.Command {
	return scopedReport(&cobra.Command{
		Use:     "ratios --data DIR",
		Short:   "Print each firm's daily order-to-trade ratios, limits and breaches",
		Example: "  tenor report ratios --data venue --month 2027-03",
	}, report.Ratios)
}

// marketReport makes the command of a report that can also cover one market.
func marketReport(name, short string, build func(report.Scope) *report.Report) *cobra.Command {
	cmd := scopedReport(&cobra.Command{
		Use:     name + " --data DIR",
		Short:   short,
		Example: "  tenor report " + name + " --data venue --date 2027-03-01 --csv",
	}, build)
	addMarketFlag(cmd)
	return cmd
}

func addMarketFlag(cmd *cobra.Command) { cmd.Flags().String("market", "", "only this `market`") }

func dealersReport() *cobra.Command {
	var by string
	cmd := scopedReport(&cobra.Command{
		Use:     "dealers --data DIR",
		Short:   "Print each bond dealer's quoting and trading statistics",
		Example: "  tenor report dealers --data venue --month 2027-03 --by month",
		PreRunE: func(*cobra.Command, []string) error {
			if by != "day" && by != "month" {
				return fmt.Errorf("--by: %.40q is not day or month", by)
			}
			return nil
		},
	}, func(scope report.Scope) *report.Report { return report.Dealers(scope, by == "month") })
	addMarketFlag(cmd)
	cmd.Flags().StringVar(&by, "by", "day", "a row for each `period`: day or month")
	return cmd
}

func quotesReport() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "quotes --data DIR --trade N",
		Short: "Print the two-way quotes that stood before a bond trade, as a survey command",
		Long: `Print the two-way quotes that stood in the book just before a bond trade, as the survey
command that decides its review. Send it with tenor send. --csv lists the quotes instead.`,
		Example: "  tenor report quotes --data venue --trade 42",
		Args:    cobra.NoArgs,
	}
	flags := addReportFlags(cmd)
	trade := cmd.Flags().Uint64("trade", 0, "the trade's `number`")
	cobra.CheckErr(cmd.MarkFlagRequired("trade"))
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		return flags.print(cmd, report.Quotes(message.TradeNumber(*trade)))
	}
	return cmd
}

// scopedReport completes a command whose report can cover a firm, and a day or a month.
func scopedReport(cmd *cobra.Command, build func(report.Scope) *report.Report) *cobra.Command {
	flags := addDayReportFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		scope, err := scopeOf(cmd)
		if err != nil {
			return err
		}
		return flags.print(cmd, build(scope))
	}
	return cmd
}

func addDayReportFlags(cmd *cobra.Command) reportFlags {
	flags := addReportFlags(cmd)
	addScopeFlags(cmd)
	cmd.Flags().String("date", "", "only this day, as `YYYY-MM-DD`")
	cmd.MarkFlagsMutuallyExclusive("date", "month")
	cmd.Args = cobra.NoArgs
	return flags
}

func addScopeFlags(cmd *cobra.Command) {
	cmd.Flags().String("participant", "", "only this `firm`")
	cmd.Flags().String("month", "", "only this month, as `YYYY-MM`")
}

func scopeOf(cmd *cobra.Command) (scope report.Scope, err error) {
	if flag := cmd.Flag("participant"); flag.Changed {
		// An empty name must not widen one firm's report to every firm's.
		scope.Participant = message.Participant(flag.Value.String())
		if scope.Participant == "" {
			return scope, fmt.Errorf("--participant is empty: name a firm, or leave it out for all (see %s --help)", cmd.CommandPath())
		}
	}
	if flag := cmd.Flag("market"); flag != nil && flag.Changed {
		if scope.Market = message.Market(flag.Value.String()); scope.Market == "" {
			return scope, fmt.Errorf("--market is empty: name a market, or leave it out for all (see %s --help)", cmd.CommandPath())
		}
	}
	if flag := cmd.Flag("month"); flag.Changed {
		if scope.Period, err = report.ParseMonth(flag.Value.String()); err != nil {
			return scope, fmt.Errorf("--month: %w", err)
		}
	}
	if flag := cmd.Flag("date"); flag != nil && flag.Changed {
		date, err := unit.ParseDate(flag.Value.String())
		if err != nil {
			return scope, fmt.Errorf("--date: %w", err)
		}
		scope.Period = report.Day(date)
	}
	return scope, nil
}

// reportFlags say where a report's events come from, and how it is printed.
type reportFlags struct {
	source        *sourceFlags
	asCSV, asJSON *bool
}

func addReportFlags(cmd *cobra.Command) reportFlags {
	flags := reportFlags{addSourceFlags(cmd, "data"), cmd.Flags().Bool("csv", false, "print CSV"), cli.JSONFlag(cmd)}
	cmd.MarkFlagsMutuallyExclusive("csv", "json")
	return flags
}

func (f reportFlags) print(cmd *cobra.Command, r *report.Report) error {
	return f.withTable(cmd, r, func(table *report.Table) error {
		switch {
		case *f.asCSV:
			return table.WriteCSV(cmd.OutOrStdout())
		case *f.asJSON:
			return table.WriteJSON(cmd.OutOrStdout())
		}
		return table.WriteText(cmd.OutOrStdout())
	})
}

// withTable replays the journal into a report.
func (f reportFlags) withTable(cmd *cobra.Command, r *report.Report, write func(*report.Table) error) error {
	err := f.source.readUntil(cmd, replay.Range{}, func(s backup.Source) error {
		return history.EachCommand(cmd.Context(), s, r.Observe)
	})
	if err != nil {
		return err
	}
	table, err := r.Table()
	if err != nil {
		return err
	}
	defer func() { _ = table.Close() }() // nothing is lost with it
	if table.Warning != "" {
		cmd.PrintErrln(table.Warning)
	}
	return write(table)
}
