package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/tenor/tenor/internal/backup"
	"github.com/tenor/tenor/unit"
)

func restoreCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "restore --from BACKUP --data NEWDIR [--until SEQ|TIME]",
		Short: "Build a new journal from a backup, up to any command",
		Long: `Build a journal in a new or empty directory from a backup, an archive or another journal.
Check it, and print its digest. A venue refuses the directory until the restore has finished.`,
		Example: "  tenor restore --from /mnt/remote/venue --data venue --until 2027-01-12T10:00:00Z",
		Args:    cobra.NoArgs,
	}
	source, dir := addSourceFlags(cmd, "from"), requiredDirFlag(cmd, "data", "the new journal's `directory`")
	until := momentFlag(cmd, "until", "stop after the last command with this `SEQ|TIME` or an earlier one")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		var built backup.Built
		var more string
		err := source.readInto(cmd, *dir, func(s backup.Source) (err error) {
			if built, err = backup.Restore(cmd.Context(), s, *dir, until.Range); built.Head.Last < s.Last() {
				more = fmt.Sprintf("left out: commands %d to %d\n", built.Head.Last+1, s.Last())
			}
			return err
		})
		if err != nil {
			return err
		}
		return printBuilt(cmd, "restored", built, more)
	}
	return cmd
}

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
