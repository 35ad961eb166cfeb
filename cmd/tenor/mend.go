package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/tenor/tenor/internal/command/progress"
	"github.com/tenor/tenor/internal/store/backup"
)

func mendCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "mend --data DAMAGED [--from SOURCE] --to NEWDIR",
		Short: "Build a whole journal from a damaged one and a copy",
		Long: `Build a whole journal from what is sound in a damaged one, and from a backup, an archive or
a replica's directory. It succeeds only if the result reaches the damaged journal's high-water
mark, and otherwise says what is missing. The damaged directory is only read.`,
		Example: "  tenor mend --data venue --from /mnt/remote/venue --to venue-mended",
		Args:    cobra.NoArgs,
	}
	damaged, to := repairFlags(cmd)
	source := addSourceFlags(cmd, "from")
	refused := refuseFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if err := backup.CheckApart(*to, *damaged); err != nil {
			return err
		}
		mend := func(s backup.Source) error {
			bar := progress.New(cmd.Name())
			defer bar.Clear()
			repair, err := backup.Mend(cmd.Context(), *damaged, s, bar.Reached)
			if err != nil {
				return err
			}
			built, err := repair.Build(cmd.Context(), *to, refused()...)
			if bar.Clear(); err != nil {
				return err
			}
			more := borrowing(repair, s) + caveats(repair)
			if repair.CutShort != "" {
				more += newEpochNote
			}
			return printBuilt(cmd, "mended", built, more)
		}
		switch source.quiet = true; {
		case cmd.Flags().Changed("from"):
			return source.readInto(cmd, *to, mend)
		case len(source.archives) > 0:
			return errors.New("--archive adds to --from: give an archive that is the only source with --from")
		}
		return mend(nil)
	}
	return cmd
}

func repairFlags(cmd *cobra.Command) (damaged, to *string) {
	return requiredDirFlag(cmd, "data", "the damaged journal's `directory`"), requiredDirFlag(cmd, "to", "the new journal's `directory`")
}

func borrowing(r *backup.Repair, s backup.Source) string {
	if s == nil {
		return ""
	}
	text := fmt.Sprintf("took %d commands from the source\n", r.Borrowed)
	if s.Last() > r.Kept {
		text += fmt.Sprintf("left out: the source's commands %d to %d, which the damaged journal shows no sign of (tenor restore keeps them)\n", r.Kept+1, s.Last())
	}
	return text
}

func caveats(r *backup.Repair) (text string) {
	if r.Unmarked {
		text += fmt.Sprintf("the high-water mark is lost, so nothing shows whether there were commands after %d\n", r.Known)
	}
	if r.Replica {
		text += "the damaged journal was a cluster node's, and the new one is a single node's: never run it beside that cluster\n"
	}
	return text
}
