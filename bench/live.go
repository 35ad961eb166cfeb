package bench

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/tenor/tenor/bench/internal/host"
	"github.com/tenor/tenor/bench/internal/load"
	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/internal/command/cli"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

const remoteHelp = `.

It starts a temporary venue of its own. Only --address makes it load a running one,
where it then enters orders and makes trades that stay in the journal. That venue
needs the commands that tenor bench setup prints, and a trader for both their firms.` + cli.LoginHelp

func latencyCommand() *cobra.Command {
	type results = []load.LatencyResult
	var o load.LatencyOptions
	var title string
	measure := func(ctx context.Context) (results, error) { return load.Latency(ctx, o) }
	cmd := listForm("latency", "Time orders to their durable acknowledgements over TCP", measure, printLatencies,
		outputFile[load.LatencyResult]{"histogram-log", "write an HdrHistogram log to this `file`", load.WriteHistogramLog},
		outputFile[load.LatencyResult]{"plot-percentiles", "draw latency by percentile in this SVG `file`",
			func(out io.Writer, r results) error { return load.PlotPercentiles(out, title, r) }},
		outputFile[load.LatencyResult]{"plot-load", "draw latency by offered rate in this SVG `file`",
			func(out io.Writer, r results) error { return load.PlotLoad(out, title, r) }},
	)
	cmd.Flags().IntSliceVar(&o.Rates, "rate", []int{20_000}, "commands to send each second; several `rates`, with commas between, make a sweep")
	cmd.Flags().DurationVar(&o.Duration, "duration", 10*time.Second, "how long to measure each rate, after a warm-up")
	cmd.Flags().Uint64Var(&o.SnapshotEvery, "snapshot-every", 0, "have the venue take a snapshot after this many `commands`")
	cmd.Flags().StringVar(&title, "title", "Order to durable acknowledgement", "the plots' title")
	targetFlags(cmd, &o.Target)
	remoteFlags(cmd, &o.Target)
	return cmd
}

func pipelineCommand() *cobra.Command {
	var o load.PipelineOptions
	measure := func(ctx context.Context) (load.PipelineResult, error) { return load.Pipeline(ctx, o) }
	cmd := form("pipeline", "Time durable commands over TCP, sent as fast as a window allows", measure, pipelineFigures)
	cmd.Flags().IntVar(&o.Commands, "commands", usualWorkload.Commands, "how many commands follow the warm-up")
	cmd.Flags().IntVar(&o.Window, "window", 16_384, "how many commands may await acknowledgement")
	targetFlags(cmd, &o.Target)
	remoteFlags(cmd, &o.Target)
	return cmd
}

func idleCommand() *cobra.Command {
	var o load.IdleOptions
	measure := func(ctx context.Context) (load.IdleResult, error) { return load.Idle(ctx, o) }
	cmd := form("idle", "Measure the processor time of a venue whose clients send nothing", measure, idleFigures)
	cmd.Flags().IntVar(&o.Clients, "clients", 100, "how many clients stay connected")
	cmd.Flags().DurationVar(&o.Duration, "duration", 10*time.Second, "how long to measure, after a warm-up")
	targetFlags(cmd, &o.Target)
	return cmd
}

// targetFlags describes a temporary venue, which this same program runs.
func targetFlags(cmd *cobra.Command, target *load.Target) {
	cmd.Flags().IntVar(&target.Nodes, "nodes", 1, "1, or 3 or 5 for a cluster")
	restingFlag(cmd, &target.Resting, 0)
	dirFlag(cmd, &target.Dir)
	cmd.PreRunE = func(*cobra.Command, []string) (err error) {
		target.Program, err = os.Executable()
		return err
	}
}

// remoteFlags ignores TENOR_ADDRESS, so that no setting left in a shell puts orders on a real venue.
func remoteFlags(cmd *cobra.Command, target *load.Target) {
	login, flags, temporary := cli.LoginFlags(cmd), cmd.Flags(), cmd.PreRunE
	flags.Lookup("address").Usage = "enter orders on the running venue at this `host:port`, or a cluster's with commas between (TENOR_ADDRESS is ignored)"
	cmd.Long = cmd.Short + remoteHelp
	refuse := func(cause string, names ...string) error {
		for _, name := range names {
			if flags.Changed(name) {
				return fmt.Errorf("--%s %s", name, cause)
			}
		}
		return nil
	}
	cmd.PreRunE = func(cmd *cobra.Command, args []string) error {
		if !flags.Changed("address") {
			return errors.Join(refuse("needs --address", "user", "link", "tls", "tls-ca"), temporary(cmd, args))
		}
		if flags.Lookup("address").Value.String() == "" {
			return errors.New("--address is empty")
		}
		target.Remote = func(config client.Config) (*client.Client, error) { return login.Dial(cmd, config) }
		return refuse("is for a temporary venue, and cannot go with --address", "nodes", "resting", "snapshot-every", "dir")
	}
}

func setUpCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "setup",
		Short:   "Print the commands that prepare a running venue for latency and pipeline",
		Example: "  tenor bench setup | tenor send --user operator -",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			var lines []byte
			for _, command := range load.RemoteSetUp(unit.TimeOf(time.Now()).Date()) {
				lines = append(message.AppendJSON(lines, command), '\n')
			}
			_, err := cmd.OutOrStdout().Write(lines)
			return err
		},
	}
}

func hostCommand() *cobra.Command {
	return &cobra.Command{Use: "host", Hidden: true, Args: cobra.NoArgs, RunE: func(cmd *cobra.Command, _ []string) error {
		return host.Serve(cmd.Context(), cmd.InOrStdin(), cmd.OutOrStdout())
	}}
}
