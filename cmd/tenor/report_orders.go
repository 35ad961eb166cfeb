package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/tenor/tenor/internal/output/report"
	"github.com/tenor/tenor/message"
)

func ordersReport() *cobra.Command {
	var asXML bool
	var sender message.MIC
	cmd := &cobra.Command{
		Use:     "orders --data DIR",
		Short:   "Print each order event, with the MiFID II RTS 24 fields that the venue holds",
		Example: "  tenor report orders --data venue --date 2027-03-01 --csv\n  tenor report orders --data venue --date 2027-03-01 --xml",
	}
	flags := addDayReportFlags(cmd)
	addMarketFlag(cmd)
	cmd.Flags().BoolVar(&asXML, "xml", false, "print an ISO 20022 order book report, auth.113")
	cmd.Flags().Func("reporting-mic", "the `MIC` of the venue that sends the XML (default: that of its markets)", func(text string) error {
		sender = message.MIC(text)
		return sender.Check()
	})
	cmd.MarkFlagsMutuallyExclusive("xml", "csv", "json")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		scope, err := scopeOf(cmd)
		r := report.Orders(scope)
		switch {
		case err != nil:
			return err
		case !asXML && sender != "":
			return errors.New("--reporting-mic is only for --xml")
		case !asXML:
			return flags.print(cmd, r)
		}
		return flags.withTable(cmd, r, func(table *report.Table) error {
			leftOut, err := r.WriteAuth113(cmd.OutOrStdout(), table, sender)
			if leftOut > 0 {
				cmd.PrintErrf("refusals left out, since they name no instrument that auth.113 could identify: %d (--csv has them)\n", leftOut)
			}
			return err
		})
	}
	return cmd
}
