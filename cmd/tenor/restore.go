package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/tenor/tenor/internal/store/backup"
)

func restoreCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "restore --from BACKUP --to NEWDIR [--until SEQ|TIME]",
		Short: "Build a new journal from a backup, up to any command",
		Long: `Build a journal in a new or empty directory from a backup, an archive or another journal.
Check it, and print its digest. A venue refuses the directory until the restore has finished.`,
		Example: "  tenor restore --from /mnt/remote/venue --to venue --until 2027-01-12T10:00:00Z",
		Args:    cobra.NoArgs,
	}
	source, dir := addSourceFlags(cmd, "from"), requiredDirFlag(cmd, "to", "the new journal's `directory`")
	until := momentFlag(cmd, "until", "stop after the last command at or before this `SEQ|TIME`")
	refused := refuseFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		var built backup.Built
		var more string
		err := source.readInto(cmd, *dir, func(s backup.Source) (err error) {
			if built, err = backup.Restore(cmd.Context(), s, *dir, until.Range, refused()...); built.Head.Last < s.Last() {
				more = fmt.Sprintf("left out: commands %d to %d\n", built.Head.Last+1, s.Last())
			}
			return err
		})
		if err != nil {
			return err
		}
		return printBuilt(cmd, "restored", built, more+newEpochNote)
	}
	return cmd
}
