package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/tenor/tenor/internal/command/progress"
	"github.com/tenor/tenor/internal/store/backup"
)

func archiveCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "archive --data DIR --to ARCHIVE --until SEQ|TIME [--remove]",
		Short: "Move a journal's oldest commands to an archive",
		Long: `Copy a journal's oldest commands to an archive, in whole batches, then read the archive back
and verify it. With --remove, then delete them from the journal. A running node does that
itself, and trades on. A stopped one needs no free space on its own disk.`,
		Example: "  tenor archive --data venue --to /mnt/archive/2027 --until 2027-12-31T23:59:59Z --remove",
		Args:    cobra.NoArgs,
	}
	dir, to := requiredDataFlag(cmd), requiredDirFlag(cmd, "to", "the archive's `directory`")
	until := momentFlag(cmd, "until", "archive no command later than this `SEQ|TIME`")
	remove := cmd.Flags().Bool("remove", false, "delete the archived commands from the journal")
	cobra.CheckErr(cmd.MarkFlagRequired("until"))
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if err := backup.CheckApart(*to, *dir); err != nil {
			return err
		}
		bar := progress.New(cmd.Name())
		c, last, err := backup.Archive(cmd.Context(), backup.Archiving{Data: *dir, To: *to, Until: until.Range, Remove: *remove, Progress: bar.Reached})
		if bar.Clear(); err != nil {
			return err
		}
		if *remove {
			return printCopy(cmd, *to, c, fmt.Sprintf("verified, and removed the commands up to %d from the journal\n", last))
		}
		return printCopy(cmd, *to, c, fmt.Sprintf("verified, and removed nothing: --remove deletes the commands up to %d from the journal\n", last))
	}
	return cmd
}
