package main

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/tenor/tenor/bench"
)

const (
	defaultBenchRuns = 3
	defaultBenchSeed = 1
)

var (
	usualWorkload   = bench.Options{Commands: 2_000_000, Resting: 20_000}
	restartWorkload = bench.Options{Commands: 1_000_000, Resting: 1_000_000}
)

func benchCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "bench",
		Short: "Measure the venue's speed on this machine",
		Long:  "Measure the venue's speed on this machine. Each form checks its outcome, and fails if that is wrong.",
		Args:  cobra.NoArgs,
		RunE:  func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	cmd.AddCommand(
		benchBookCommand(),
		benchWorkloadCommand("venue", "Time the state machine on 1,000 books and 100 firms", bench.Venue, venueFigures, usualWorkload),
		benchWorkloadCommand("durable", "Time that workload through the journal, beside bare Pebble", bench.Durable, durableFigures, usualWorkload),
		benchWorkloadCommand("replay", "Time the recovery of that workload from its journal", bench.Replay, throughputFigures, usualWorkload),
		benchWorkloadCommand("restart", "Time a restart from a large snapshot and the commands after it", bench.Restart, restartFigures, restartWorkload),
		benchShapesCommand(),
		benchMemoryCommand(),
		benchSoakCommand(),
		benchLatencyCommand(),
		benchPipelineCommand(),
		benchIdleCommand(),
		benchSetUpCommand(),
		benchCompareCommand(),
		benchHostCommand(),
	)
	return cmd
}

func benchBookCommand() *cobra.Command {
	var file, shape string
	var runs, scale int
	var seed uint64
	var cmd *cobra.Command
	load := func() (*bench.Stream, error) {
		if cmd.Flags().Changed("stream") {
			return readBenchStream(file)
		}
		return bench.GenerateStream(shape, scale, seed)
	}
	cmd = benchForm("book", "Time the order book alone, beside the plain reference book", func(context.Context) (bench.BookResult, error) {
		signal.Reset(os.Interrupt, syscall.SIGTERM) // there is nothing to clean up, so a signal may end it at once
		stream, err := load()
		if err != nil {
			return bench.BookResult{}, err
		}
		return bench.Book(stream, runs)
	}, bookFigures)
	cmd.Flags().StringVar(&file, "stream", "", "`file` of commands to play instead of a generated stream")
	cmd.Flags().StringVar(&shape, "shape", "small", "the generated stream: small (1,000 resting orders) or deep (a million)")
	cmd.Flags().IntVar(&scale, "scale", 1, "multiply the generated stream's resting orders and commands by this")
	repeatFlags(cmd, &runs, &seed)
	cmd.MarkFlagsMutuallyExclusive("stream", "shape")
	cmd.MarkFlagsMutuallyExclusive("stream", "seed")
	cmd.MarkFlagsMutuallyExclusive("stream", "scale")
	return cmd
}

func readBenchStream(path string) (*bench.Stream, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	stream, err := bench.ReadStream(file)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return stream, nil
}

func benchWorkloadCommand[R any](name, short string, measure func(context.Context, bench.Options) (R, error), figures func(R) []figure, o bench.Options) *cobra.Command {
	cmd := benchForm(name, short, func(ctx context.Context) (R, error) { return measure(ctx, o) }, figures)
	cmd.Flags().IntVar(&o.Commands, "commands", o.Commands, "how many commands follow the set-up")
	benchRestingFlag(cmd, &o.Resting, o.Resting)
	repeatFlags(cmd, &o.Runs, &o.Seed)
	benchDirFlag(cmd, &o.Dir)
	return cmd
}

func benchShapesCommand() *cobra.Command {
	var o bench.ShapeOptions
	measure := func(ctx context.Context) ([]bench.ShapeResult, error) { return bench.Shapes(ctx, o) }
	cmd := benchListForm("shapes", "Time awkward books at two sizes, to show how their cost grows", measure, printShapes)
	cmd.Flags().IntVar(&o.Orders, "orders", 100_000, "the smaller size; the larger is ten times this")
	cmd.Flags().StringVar(&o.Only, "only", "", "the `name` of the one shape to time")
	repeatFlags(cmd, &o.Runs, &o.Seed)
	return cmd
}

func benchMemoryCommand() *cobra.Command {
	var o bench.MemoryOptions
	measure := func(ctx context.Context) (bench.MemoryResult, error) { return bench.Memory(ctx, o) }
	cmd := benchForm("memory", "Weigh a resting order and an idle book", measure, memoryFigures)
	benchRestingFlag(cmd, &o.Resting, 1_000_000)
	cmd.Flags().IntVar(&o.Books, "books", 10_000, "how many idle books to weigh")
	benchSeedFlag(cmd, &o.Seed)
	return cmd
}

func benchSoakCommand() *cobra.Command {
	var o bench.SoakOptions
	measure := func(ctx context.Context) (bench.SoakResult, error) { return bench.Soak(ctx, o) }
	cmd := benchForm("soak", "Watch a venue's memory while its days go by", measure, soakFigures)
	cmd.Flags().DurationVar(&o.Duration, "duration", 10*time.Minute, "how long to run")
	cmd.Flags().IntVar(&o.Rate, "rate", 50_000, "commands to send each second")
	cmd.Flags().IntVar(&o.Commands, "commands", 100_000, "how many commands follow each day's opening orders")
	benchRestingFlag(cmd, &o.Resting, usualWorkload.Resting)
	benchSeedFlag(cmd, &o.Seed)
	benchDirFlag(cmd, &o.Dir)
	return cmd
}

func repeatFlags(cmd *cobra.Command, runs *int, seed *uint64) {
	cmd.Flags().IntVar(runs, "runs", defaultBenchRuns, "how many runs to take the median of")
	benchSeedFlag(cmd, seed)
}

func benchRestingFlag(cmd *cobra.Command, resting *int, usual int) {
	cmd.Flags().IntVar(resting, "resting", usual, "how many orders rest in the books")
}

func benchSeedFlag(cmd *cobra.Command, seed *uint64) {
	cmd.Flags().Uint64Var(seed, "seed", defaultBenchSeed, "the same seed gives the same commands")
}

func benchDirFlag(cmd *cobra.Command, dir *string) {
	cmd.Flags().StringVar(dir, "dir", "", "`directory` on the disk to measure, for any temporary journal (default: the system's temporary one)")
}
