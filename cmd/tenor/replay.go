package main

import (
	"fmt"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/tenor/tenor/internal/narrate"
	"github.com/tenor/tenor/internal/node"
	"github.com/tenor/tenor/replay"
	"github.com/tenor/tenor/sequencer"
	"github.com/tenor/tenor/unit"
)

func replayCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "replay --data DIR",
		Short:   "Print a journal's events again",
		Long:    "Print a journal's events again, exactly as they first were. Nothing in the directory changes.",
		Example: "  tenor replay --data venue --until 2027-01-12T10:00:00Z",
		Args:    cobra.NoArgs,
	}
	dir, asJSON := requiredDataFlag(cmd), jsonFlag(cmd)
	until := cmd.Flags().String("until", "", "stop after the last command with this `SEQ|TIME` or an earlier one")
	cmd.RunE = func(cmd *cobra.Command, _ []string) (err error) {
		var span replay.Range
		if cmd.Flags().Changed("until") {
			if span, err = rangeUntil(*until); err != nil {
				return err
			}
		}
		return node.Replay(cmd.Context(), *dir, span, narrate.NewPrinter(cmd.OutOrStdout(), *asJSON).PrintRecords)
	}
	return cmd
}

func rangeUntil(text string) (replay.Range, error) {
	if seq, err := strconv.ParseUint(text, 10, 64); err == nil && seq > 0 {
		return replay.Range{Until: sequencer.Seq(seq)}, nil
	} else if err == nil {
		return replay.Range{UntilTime: -1, HasUntilTime: true}, nil // before the first command
	}
	at, err := unit.ParseTime(text)
	if err != nil {
		return replay.Range{}, fmt.Errorf("--until needs a sequence number or a time: %w", err)
	}
	return replay.Range{UntilTime: sequencer.Time(at), HasUntilTime: true}, nil
}

func verifyCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "verify --data DIR",
		Short: "Check a journal from its first command",
		Long: `Replay a journal from its first command, and check every checksum, checkpoint and
snapshot. Print the final digest, or fail with the first damaged sequence number.`,
		Args: cobra.NoArgs,
	}
	dir := requiredDataFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		report, err := node.Verify(cmd.Context(), *dir)
		if err != nil {
			return err
		}
		_, err = fmt.Fprintf(cmd.OutOrStdout(), "ok: %d commands, digest %016x\n", report.Seq, report.Digest)
		return err
	}
	return cmd
}
