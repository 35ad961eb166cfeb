package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/tenor/tenor/internal/backup"
)

func backupCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "backup --data DIR --to BACKUP",
		Short: "Back up a journal, while its venue runs",
		Long: `Copy a journal's commands and its newest snapshot to a backup directory. The venue may be
running. After the first run only new commands are copied, and a backup of another history
is refused.`,
		Example: "  tenor backup --data venue --to /mnt/remote/venue",
		Args:    cobra.NoArgs,
	}
	source, to := addSourceFlags(cmd, "data"), requiredDirFlag(cmd, "to", "the backup's `directory`")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		var c backup.Copy
		err := source.readInto(cmd, *to, func(s backup.Source) (err error) {
			if err = s.Doubt(); err == nil {
				c, err = backup.Backup(cmd.Context(), s, *to)
			}
			return err
		})
		if err != nil {
			return err
		}
		return printCopy(cmd, *to, c, "")
	}
	return cmd
}

func requiredDirFlag(cmd *cobra.Command, name, usage string) *string {
	dir := new(string)
	cmd.Flags().Func(name, usage, func(text string) error {
		if *dir = text; text == "" {
			return errors.New("it must name a directory")
		}
		return nil
	})
	cobra.CheckErr(cmd.MarkFlagRequired(name))
	return dir
}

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
