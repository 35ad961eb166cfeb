package main

import (
	"encoding/hex"
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tenor/tenor/internal/backup"
	"github.com/tenor/tenor/internal/cli"
	"github.com/tenor/tenor/internal/history"
	"github.com/tenor/tenor/internal/narrate"
	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/replay"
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
	until := momentFlag(cmd, "until", "stop after the last command with this `SEQ|TIME` or an earlier one")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		source.quiet = isTerminal(os.Stdout) // the events are their own progress
		return source.readUntil(cmd, until.Range, func(s backup.Source) error {
			return history.Replay(cmd.Context(), s, unarchived(cmd, s, until.Range), narrate.NewPrinter(cmd.OutOrStdout(), *asJSON).PrintRecords)
		})
	}
	return cmd
}

func verifyCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "verify --data DIR [--expect SEQ:HASH]",
		Short: "Check a journal from its first command",
		Long: `Replay a journal, a backup or an archive from its first command, and check every checksum,
checkpoint and snapshot. Print the final digest and the head of the hash chain, or fail with
the first damaged sequence number. The venue may be running.`,
		Args: cobra.NoArgs,
	}
	source := addSourceFlags(cmd, "data")
	var expected []journal.Point
	cmd.Flags().Func("expect", "fail unless the history contains this head, as `SEQ:HASH`; may be repeated", func(text string) error {
		head, err := parseHead(text)
		expected = append(expected, head)
		return err
	})
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		var text string
		err := source.read(cmd, func(s backup.Source) (err error) {
			text, err = verify(cmd, s, expected)
			return err
		})
		if err == nil {
			_, err = fmt.Fprint(cmd.OutOrStdout(), text)
		}
		return err
	}
	return cmd
}

func verify(cmd *cobra.Command, s backup.Source, expected []journal.Point) (string, error) {
	report, err := replay.Verify(cmd.Context(), s, history.Load)
	if err != nil {
		return "", err
	}
	head, err := backup.Head(s)
	if err != nil {
		return "", err
	}
	text := fmt.Sprintf("ok: %d commands, digest %016x\n%s", report.Seq, report.Digest, headLine(head))
	for _, earlier := range expected {
		if err := backup.Expect(s, earlier.Last, earlier.Hash); err != nil {
			return "", err
		}
		text += "contains the expected " + headLine(earlier)
	}
	if base := s.Base().Last; base > 0 {
		text += fmt.Sprintf("not checked: commands 1 to %d, which are archived (give the archive's directory with --archive)\n", base)
		text += fmt.Sprintf("checked: the %d after them, from the snapshot at command %d\n", head.Last-base, base)
	}
	return text, nil
}

func headLine(head journal.Point) string { return fmt.Sprintf("head %d:%x\n", head.Last, head.Hash) }

func parseHead(text string) (journal.Point, error) {
	number, digits, _ := strings.Cut(strings.TrimSpace(text), ":")
	last, errSeq := strconv.ParseUint(number, 10, 64)
	hash, errHash := hex.DecodeString(digits)
	if errSeq != nil || errHash != nil || len(hash) != len(journal.Point{}.Hash) {
		return journal.Point{}, errors.New("it needs a sequence number, a colon and 64 hexadecimal digits, as tenor verify prints them")
	}
	return journal.Point{Last: journal.Seq(last), Hash: [32]byte(hash)}, nil
}
