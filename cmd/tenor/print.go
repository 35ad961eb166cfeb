package main

import (
	"fmt"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/tenor/tenor/internal/store/backup"
	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/unit"
)

func printColumns(cmd *cobra.Command, lines []string) error {
	table := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
	if _, err := fmt.Fprint(table, strings.Join(lines, "")); err != nil {
		return err
	}
	return table.Flush()
}

func headLine(head journal.Point) string { return fmt.Sprintf("head %d:%x\n", head.Last, head.Hash) }

func printCopy(cmd *cobra.Command, dir string, c backup.Copy, more string) error {
	warnSkipped(cmd, c.Skipped)
	text := fmt.Sprintf("copied %d commands: %s holds the history up to command %d", c.Head.Last-c.Had, dir, c.Head.Last)
	if c.Snapshot > 0 {
		text += fmt.Sprintf(", with a snapshot at %d", c.Snapshot)
	}
	text += "\n" + headLine(c.Head)
	if c.Base > 0 {
		text += fmt.Sprintf("not in it: commands 1 to %d, which are archived\n", c.Base)
	}
	_, err := fmt.Fprint(cmd.OutOrStdout(), text, more)
	return err
}

func warnSkipped(cmd *cobra.Command, skipped []error) {
	for _, err := range skipped {
		cmd.PrintErrln("passed over a bad snapshot or checkpoint:", err)
	}
}

const newEpochNote = "the venue will begin a new epoch there: no client can resume, and trade and order numbers jump ahead\n"

func printBuilt(cmd *cobra.Command, done string, b backup.Built, more string) error {
	warnSkipped(cmd, b.Skipped)
	text := fmt.Sprintf("%s: %d commands, digest %016x\n%s", done, b.Seq, b.Digest, headLine(b.Head))
	if b.Seq > 0 {
		text += fmt.Sprintf("last command at %s\n", unit.Time(b.Time))
	}
	if b.Base > 0 {
		text += fmt.Sprintf("not in it: commands 1 to %d, which are archived\n", b.Base)
	}
	_, err := fmt.Fprint(cmd.OutOrStdout(), text, more)
	return err
}
