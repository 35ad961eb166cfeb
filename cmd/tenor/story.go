package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/tenor/tenor/internal/command/cli"
	"github.com/tenor/tenor/internal/output/history"
	"github.com/tenor/tenor/internal/output/narrate"
	"github.com/tenor/tenor/internal/store/backup"
	"github.com/tenor/tenor/message"
)

func storyCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "story --data DIR (--order N | --trade N) [--until SEQ|TIME]",
		Short: "Print every event of one order or trade",
		Long: `Print every event of an order, quote or offer, with its matches. Or print a trade's orders
up to the match, and then its confirmations, changes and reviews.`,
		Example: "  tenor story --data venue --trade 42",
		Args:    cobra.NoArgs,
	}
	source, asJSON := addSourceFlags(cmd, "data"), cli.JSONFlag(cmd)
	order := cmd.Flags().Uint64("order", 0, "the venue's `number` for an order, quote or offer")
	trade := cmd.Flags().Uint64("trade", 0, "a trade's `number`")
	until := momentFlag(cmd, "until", "stop after the last command at or before this `SEQ|TIME`")
	cmd.MarkFlagsMutuallyExclusive("order", "trade")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if *order == 0 && *trade == 0 {
			return errors.New("give --order or --trade, with a number from 1")
		}
		var story []history.Step
		err := source.readUntil(cmd, until.Range, func(s backup.Source) (err error) {
			if span := unarchived(cmd, s, until.Range); *order != 0 {
				story, err = history.OrderStory(cmd.Context(), s, span, message.OrderNumber(*order))
			} else {
				story, err = history.TradeStory(cmd.Context(), s, span, message.TradeNumber(*trade))
			}
			return err
		})
		if err != nil {
			return err
		}
		printer := narrate.NewPrinter(cmd.OutOrStdout(), *asJSON)
		for _, step := range story {
			if err := printer.Print(step.Stamp, step.Event); err != nil {
				return err
			}
		}
		return nil
	}
	return cmd
}
