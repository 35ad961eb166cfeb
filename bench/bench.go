// Package bench is tenor bench, which measures a venue's speed, latency and memory as
// docs/benchmarks.md describes. Each form checks its own outcome, and fails rather than
// report the speed of a wrong answer.
package bench

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/tenor/tenor/bench/internal/stream"
	"github.com/tenor/tenor/bench/internal/workload"
)

const (
	defaultRuns = 3
	defaultSeed = 1
)

var (
	usualWorkload   = workload.Options{Commands: 2_000_000, Resting: 20_000}
	restartWorkload = workload.Options{Commands: 1_000_000, Resting: 1_000_000}
)

// Command returns tenor bench, with a subcommand for each form. It belongs directly under
// the program's root, because the forms over TCP run the program again as "bench host".
func Command() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "bench",
		Short: "Measure the venue's speed on this machine",
		Long:  "Measure the venue's speed on this machine. Each form checks its outcome, and fails if that is wrong.",
		Example: `  tenor bench venue
  tenor bench latency --rate 5000,20000,100000 --plot-load load.svg
  tenor bench durable --dir /var/lib/tenor --save before.json`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	cmd.AddCommand(
		bookCommand(),
		venueCommand(),
		journalCommand("durable", "Time venue's workload through the journal, beside bare Pebble", workload.Durable, durableFigures, usualWorkload),
		journalCommand("replay", "Time the recovery of venue's workload from its journal", workload.Replay, throughputFigures, usualWorkload),
		journalCommand("restart", "Time a restart from a large snapshot and the commands after it", workload.Restart, restartFigures, restartWorkload),
		shapesCommand(),
		memoryCommand(),
		soakCommand(),
		latencyCommand(),
		pauseCommand(),
		pipelineCommand(),
		fixCommand(),
		idleCommand(),
		setUpCommand(),
		compareCommand(),
		hostCommand(),
	)
	return cmd
}

func bookCommand() *cobra.Command {
	var file, shape string
	var runs, scale int
	var seed uint64
	var cmd *cobra.Command
	open := func() (*stream.Stream, error) {
		if cmd.Flags().Changed("stream") {
			return readStream(file)
		}
		return stream.Generate(shape, scale, seed)
	}
	cmd = form("book", "Time the order book alone, beside the plain reference book", func(context.Context) (stream.Result, error) {
		signal.Reset(os.Interrupt, syscall.SIGTERM) // there is nothing to clean up, so a signal may end it at once
		s, err := open()
		if err != nil {
			return stream.Result{}, err
		}
		return stream.Play(s, runs)
	}, bookFigures)
	cmd.Flags().StringVar(&file, "stream", "", "`file` of commands to play instead of a generated stream")
	cmd.Flags().StringVar(&shape, "shape", "small", "the generated stream's `shape`: small (1,000 resting orders) or deep (a million)")
	cmd.Flags().IntVar(&scale, "scale", 1, "multiply the generated stream's resting orders and commands by this")
	repeatFlags(cmd, &runs, &seed)
	cmd.MarkFlagsMutuallyExclusive("stream", "shape")
	cmd.MarkFlagsMutuallyExclusive("stream", "seed")
	cmd.MarkFlagsMutuallyExclusive("stream", "scale")
	return cmd
}

func readStream(path string) (*stream.Stream, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	s, err := stream.Read(file)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return s, nil
}

func venueCommand() *cobra.Command {
	return workloadCommand("venue", "Time the state machine on 1,000 books and 100 firms", workload.Venue, venueFigures, new(usualWorkload))
}

// journalCommand is a workloadCommand that writes to a disk.
func journalCommand[R any](name, short string, measure func(context.Context, workload.Options) (R, error), figures func(R) []figure, o workload.Options) *cobra.Command {
	cmd := workloadCommand(name, short, measure, figures, &o)
	dirFlag(cmd, &o.Dir)
	return cmd
}

func workloadCommand[R any](name, short string, measure func(context.Context, workload.Options) (R, error), figures func(R) []figure, o *workload.Options) *cobra.Command {
	cmd := form(name, short, func(ctx context.Context) (R, error) { return measure(ctx, *o) }, figures)
	cmd.Flags().IntVar(&o.Commands, "commands", o.Commands, "how many commands follow the set-up")
	restingFlag(cmd, &o.Resting, o.Resting)
	repeatFlags(cmd, &o.Runs, &o.Seed)
	return cmd
}

func shapesCommand() *cobra.Command {
	var o workload.ShapeOptions
	measure := func(ctx context.Context) ([]workload.ShapeResult, error) { return workload.Shapes(ctx, o) }
	cmd := listForm("shapes", "Time awkward books at two sizes, to show how their cost grows", measure, printShapes)
	cmd.Flags().IntVar(&o.Orders, "orders", 100_000, "the smaller size; the larger is ten times this")
	cmd.Flags().StringVar(&o.Only, "only", "", "the `name` of the one shape to time")
	repeatFlags(cmd, &o.Runs, &o.Seed)
	return cmd
}

func memoryCommand() *cobra.Command {
	var o workload.MemoryOptions
	measure := func(ctx context.Context) (workload.MemoryResult, error) { return workload.Memory(ctx, o) }
	cmd := form("memory", "Weigh a resting order and an idle book", measure, memoryFigures)
	restingFlag(cmd, &o.Resting, 1_000_000)
	cmd.Flags().IntVar(&o.Books, "books", 10_000, "how many idle books to weigh")
	seedFlag(cmd, &o.Seed)
	return cmd
}

func soakCommand() *cobra.Command {
	var o workload.SoakOptions
	measure := func(ctx context.Context) (workload.SoakResult, error) { return workload.Soak(ctx, o) }
	cmd := form("soak", "Watch a venue's memory while its days go by", measure, soakFigures)
	cmd.Flags().DurationVar(&o.Duration, "duration", 10*time.Minute, "how long to run")
	cmd.Flags().IntVar(&o.Rate, "rate", 50_000, "commands to send each second")
	cmd.Flags().IntVar(&o.Commands, "commands", 100_000, "how many commands follow each day's opening orders")
	restingFlag(cmd, &o.Resting, usualWorkload.Resting)
	seedFlag(cmd, &o.Seed)
	dirFlag(cmd, &o.Dir)
	return cmd
}

func repeatFlags(cmd *cobra.Command, runs *int, seed *uint64) {
	cmd.Flags().IntVar(runs, "runs", defaultRuns, "how many runs to take the median of")
	seedFlag(cmd, seed)
}

func restingFlag(cmd *cobra.Command, resting *int, usual int) {
	cmd.Flags().IntVar(resting, "resting", usual, "how many orders rest in the books")
}

func seedFlag(cmd *cobra.Command, seed *uint64) {
	cmd.Flags().Uint64Var(seed, "seed", defaultSeed, "the same seed gives the same commands")
}

func dirFlag(cmd *cobra.Command, dir *string) {
	cmd.Flags().StringVar(dir, "dir", "", "`directory` on the disk to measure, for the temporary journal (default: the system's temporary one)")
}
