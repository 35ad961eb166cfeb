package main

import (
	"os"

	"github.com/spf13/cobra"

	"github.com/tenor/tenor/internal/command/cli"
	"github.com/tenor/tenor/internal/command/progress"
	"github.com/tenor/tenor/internal/output/history"
	"github.com/tenor/tenor/internal/output/narrate"
	"github.com/tenor/tenor/internal/store/backup"
)

func replayCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "replay --data DIR",
		Short: "Print a journal's events again",
		Long: `Print the events of a journal, a backup or an archive again, exactly as they first were.
Nothing in the directory changes, and the venue may be running.`,
		Example: "  tenor replay --data venue --until 2027-01-12T10:00:00Z",
		Args:    cobra.NoArgs,
	}
	source, asJSON := addSourceFlags(cmd, "data"), cli.JSONFlag(cmd)
	until := momentFlag(cmd, "until", "stop after the last command at or before this `SEQ|TIME`")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		source.quiet = progress.IsTerminal(os.Stdout) // the events are their own progress
		return source.readUntil(cmd, until.Range, func(s backup.Source) error {
			return history.Replay(cmd.Context(), s, unarchived(cmd, s, until.Range), narrate.NewPrinter(cmd.OutOrStdout(), *asJSON).PrintRecords)
		})
	}
	return cmd
}
