package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/tenor/tenor/internal/store/cluster/replica"
	"github.com/tenor/tenor/internal/store/epoch"
	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/sequencer"
	"github.com/tenor/tenor/unit"
)

func promoteCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "promote --data DIR",
		Short: "Make a stopped node a single venue, when the rest of its cluster is lost",
		Long: `Make a stopped node's directory that of a single venue, which can be served alone or seed
a new cluster. It says what the node may lack, and changes nothing without --accept-loss.`,
		Example: "  tenor cluster promote --data node4",
		Args:    cobra.NoArgs,
	}
	dir := requiredDataFlag(cmd)
	accept := cmd.Flags().Bool("accept-loss", false, "promote the node, whatever it lacks")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		j, err := journal.Open(*dir, journal.Options{ReadOnly: true, Vet: replica.CheckFormat}) // so that a mistyped name creates nothing
		if err != nil {
			return err
		}
		if err := cmp.Or(warnOfPromotion(cmd.OutOrStdout(), j), j.Close()); err != nil {
			return err
		}
		if !*accept {
			return errors.New("nothing has changed: pass --accept-loss to promote the node")
		}
		if j, err = journal.Open(*dir, journal.Options{}); err != nil {
			return err
		}
		if err = epoch.Sign(*dir, epoch.Promote); err == nil { // first, so that no crash leaves a single venue without it
			err = j.StandAlone()
		}
		if err := cmp.Or(err, j.Close()); err != nil {
			return err
		}
		_, err = fmt.Fprintf(cmd.OutOrStdout(), "\n%s is now a single venue's directory.\n", *dir)
		return err
	}
	return cmd
}

func warnOfPromotion(out io.Writer, j *journal.Journal) error {
	if j.State() == nil {
		return errors.New("the directory is a single venue's already")
	}
	last, err := timeOfLastCommand(j)
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(out, `This node holds commands up to number %d%s.
It knows those up to %d to be committed, and would keep the rest too.

Any later command that the cluster acknowledged is NOT here, and its orders and trades will be lost.
Nothing here can tell how many there were. So the venue will begin a new epoch: no client can resume,
and each firm must reconcile. Make sure first that the old nodes are stopped and will stay so:
otherwise there will be two venues.
`, j.Tail().Last, last, j.Last())
	return err
}

func timeOfLastCommand(j *journal.Journal) (string, error) {
	for index := j.Tail().Index; index > j.Base().Index; index-- {
		for b, err := range j.Entries(index, index) {
			if err != nil {
				return "", err
			}
			var last sequencer.Time
			for record := range (sequencer.Batch{First: sequencer.Seq(b.First), Count: b.Count, Data: b.Data}).Records() {
				last = record.Time
			}
			if b.Count != 0 {
				return fmt.Sprint(", sequenced at ", unit.Time(last)), nil
			}
		}
	}
	return "", nil
}
