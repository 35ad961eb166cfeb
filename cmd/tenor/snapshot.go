package main

import (
	"github.com/spf13/cobra"

	"github.com/tenor/tenor/internal/store/node"
	"github.com/tenor/tenor/sequencer"
)

// snapshotCommand is the child process of a running venue.
func snapshotCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "snapshot", Short: "Write a snapshot for tenor serve", Hidden: true, Args: cobra.NoArgs}
	dir := requiredDataFlag(cmd)
	until := cmd.Flags().Uint64("until", 0, "the last command's `seq`")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		return node.WriteSnapshot(cmd.Context(), *dir, sequencer.Seq(*until), cmd.InOrStdin(), cmd.OutOrStdout())
	}
	return cmd
}
