package bench

import (
	"context"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/tenor/tenor/bench/internal/load"
)

func fixCommand() *cobra.Command {
	var o load.FIXOptions
	cmd := form("fix", "Time durable orders through the FIX gateway, beside the native protocol", func(ctx context.Context) (r load.FIXResult, err error) {
		if o.Program, err = os.Executable(); err != nil {
			return r, err
		}
		return load.FIX(ctx, o)
	}, fixFigures)
	cmd.Flags().IntVar(&o.Orders, "orders", 300_000, "how many orders to send without waiting")
	cmd.Flags().IntVar(&o.Sessions, "sessions", 20, "how many sessions share them, after one has sent them alone")
	cmd.Flags().IntVar(&o.Rate, "rate", 2000, "orders to send each second, to time their answers")
	cmd.Flags().DurationVar(&o.Duration, "duration", 10*time.Second, "how long to time each protocol")
	dirFlag(cmd, &o.Dir)
	return cmd
}

func fixFigures(r load.FIXResult) []figure {
	micros := func(label string, us float64) figure { return figure{label, grouped("%.1f us", us)} }
	return []figure{
		{"orders a second, one session", grouped("%d", r.OneSession)},
		{grouped("orders a second, %d sessions", r.Sessions), grouped("%d", r.ManySessions)},
		micros(grouped("p50 at %d a second", r.Rate), r.P50),
		micros("p99", r.P99),
		micros("native p50", r.NativeP50),
		micros("native p99", r.NativeP99),
		micros("p50 beside a busy session", r.BesideBusyP50),
		micros("p50 beside a stalled session", r.BesideStalledP50),
	}
}
