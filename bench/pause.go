package bench

import (
	"context"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/tenor/tenor/bench/internal/load"
)

func pauseCommand() *cobra.Command {
	var o load.PauseOptions
	measure := func(ctx context.Context) (_ load.PauseResult, err error) {
		if o.Program, err = os.Executable(); err != nil {
			return load.PauseResult{}, err
		}
		return load.Pause(ctx, o)
	}
	cmd := form("pause", "Find the longest wait while a million orders come to rest and a snapshot is taken", measure, pauseFigures)
	cmd.Flags().IntVar(&o.Orders, "orders", 1_000_000, "how many orders come to rest")
	cmd.Flags().IntVar(&o.Rate, "rate", 50_000, "commands to send each second")
	cmd.Flags().DurationVar(&o.Duration, "duration", 15*time.Second, "how long trading then goes on, within which the snapshot must be stored")
	cmd.Flags().IntVar(&o.Nodes, "nodes", 1, "1, or 3 or 5 for a cluster")
	dirFlag(cmd, &o.Dir)
	return cmd
}

func pauseFigures(r load.PauseResult) []figure {
	return []figure{
		{"longest wait while filling, ms", grouped("%.1f", r.Filling)},
		{"longest wait with a snapshot, ms", grouped("%.1f", r.Snapshotting)},
		{"p99.9, ms", grouped("%.1f", r.P999)},
		{"the sender's longest delay, ms", grouped("%.1f", r.LongestLate)},
		{"resting orders", grouped("%d", r.Orders)},
		{"snapshots", grouped("%d", r.Snapshots)},
	}
}
