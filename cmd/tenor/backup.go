package main

import (
	"github.com/spf13/cobra"

	"github.com/tenor/tenor/internal/store/backup"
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
