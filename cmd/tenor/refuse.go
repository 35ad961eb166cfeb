package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/tenor/tenor/internal/store/backup"
	"github.com/tenor/tenor/internal/store/cluster/replica"
	"github.com/tenor/tenor/journal"
)

func refuseCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "refuse --data DIR --command SEQ",
		Short: "Refuse a journaled command at which the venue halts",
		Long: `Replace a command at which this build halts with its refusal, in a stopped venue's directory.
Every other command stays, and its sender is told that it was rejected. In a cluster, stop
every node, and run this on each before starting any.`,
		Example: "  tenor refuse --data venue --command 5120",
		Args:    cobra.NoArgs,
	}
	dir := requiredDataFlag(cmd)
	seq := cmd.Flags().Uint64("command", 0, "the command's `number`, as the failure gives it")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if *seq == 0 {
			return errors.New("--command must give the number of the command at which the venue halts (see tenor refuse --help)")
		}
		r, err := backup.Refuse(cmd.Context(), *dir, journal.Seq(*seq), replica.CheckFormat)
		if err != nil {
			return err
		}
		text := fmt.Sprintf("refused command %d, whose bytes are kept in %s: back up to a new directory from now on\n", *seq, r.Evidence)
		if r.Absent {
			text = fmt.Sprintf("nothing to refuse: the journal ends at command %d, and a cluster's node gets the rest from its peers\n", r.Tail.Last)
		} else if r.Already {
			text = fmt.Sprintf("command %d is refused already\n", *seq)
		}
		if _, err := fmt.Fprint(cmd.OutOrStdout(), text); err != nil || r.Next == nil {
			return err
		}
		return fmt.Errorf("the venue still halts, at another command: %w", r.Next)
	}
	return cmd
}

// refuseFlag is for a command that builds a journal.
func refuseFlag(cmd *cobra.Command) func() []journal.Seq {
	numbers := cmd.Flags().UintSlice("refuse", nil, "refuse the command with this `number`, as tenor refuse does; may be repeated")
	return func() (commands []journal.Seq) {
		for _, number := range *numbers {
			commands = append(commands, journal.Seq(number))
		}
		return commands
	}
}
