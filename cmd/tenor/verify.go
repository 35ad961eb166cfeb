package main

import (
	"encoding/hex"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tenor/tenor/internal/output/history"
	"github.com/tenor/tenor/internal/store/backup"
	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/replay"
)

func verifyCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "verify --data DIR [--expect SEQ:HASH]",
		Short: "Check a journal from its first command",
		Long: `Replay a journal, a backup or an archive from its first command, and check every checksum,
checkpoint and snapshot. Check the venue's whole state at each snapshot and at the end. Print
the final digest and the head of the hash chain, or fail with the first sequence number at
fault, and say whether the journal is damaged or this build is wrong. The venue may be running.`,
		Example: "  tenor verify --data venue",
		Args:    cobra.NoArgs,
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

func parseHead(text string) (journal.Point, error) {
	number, digits, _ := strings.Cut(strings.TrimSpace(text), ":")
	last, errSeq := strconv.ParseUint(number, 10, 64)
	hash, errHash := hex.DecodeString(digits)
	if errSeq != nil || errHash != nil || len(hash) != len(journal.Point{}.Hash) {
		return journal.Point{}, errors.New("it needs a sequence number, a colon and 64 hexadecimal digits, as tenor verify prints them")
	}
	return journal.Point{Last: journal.Seq(last), Hash: [32]byte(hash)}, nil
}
