package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/tenor/tenor/internal/command/progress"
	"github.com/tenor/tenor/internal/store/backup"
	"github.com/tenor/tenor/unit"
)

func cutCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "cut --data DAMAGED --to NEWDIR [--accept-loss]",
		Short: "Build a shorter journal from the sound beginning of a damaged one",
		Long: `Say which commands a damaged journal would lose if it were cut back to its sound beginning.
With --accept-loss, build that shorter journal. Clients may have been told of the lost
commands, so try tenor mend first. The damaged directory is only read.`,
		Example: "  tenor cut --data venue --to venue-cut",
		Args:    cobra.NoArgs,
	}
	damaged, to := repairFlags(cmd)
	accepted := cmd.Flags().Bool("accept-loss", false, "build the journal, and give up the commands after the damage")
	refused := refuseFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if err := backup.CheckApart(*to, *damaged); err != nil {
			return err
		}
		bar := progress.New(cmd.Name())
		repair, err := backup.Cut(cmd.Context(), *damaged, bar.Reached)
		if bar.Clear(); err != nil {
			return err
		}
		if !*accepted && repair.Known == repair.Kept && !repair.Unmarked {
			return errors.New("there is nothing to cut, since every command is sound: if tenor verify says that the journal is damaged, use tenor mend")
		} else if !*accepted {
			if _, err := fmt.Fprintf(cmd.OutOrStdout(), "would keep %d commands\nwould lose %s", repair.Kept, loss(repair)); err != nil {
				return err
			}
			return errors.New("nothing was written: try tenor mend, or repeat this with --accept-loss")
		}
		built, err := repair.Build(cmd.Context(), *to, refused()...)
		if bar.Clear(); err != nil {
			return err
		}
		return printBuilt(cmd, "cut", built, "lost "+loss(repair)+newEpochNote)
	}
	return cmd
}

func loss(r *backup.Repair) string {
	text := fmt.Sprintf("%d commands", r.Known-r.Kept)
	if r.Known > r.Kept {
		text += fmt.Sprintf(", numbers %d to %d", r.Kept+1, r.Known)
		if r.KeptTime != 0 {
			text += fmt.Sprintf(", from %s on", unit.Time(r.KeptTime))
		}
	}
	return text + "\n" + caveats(r)
}
