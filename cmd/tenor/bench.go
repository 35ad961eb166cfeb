package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/tenor/tenor/bench"
)

const (
	defaultBenchRuns     = 3
	defaultBenchSeed     = 1
	defaultBenchCommands = 2_000_000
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
		benchWorkloadCommand("venue", "Time the state machine on 1,000 books and 100 firms", bench.Venue, venueFigures),
		benchWorkloadCommand("durable", "Time that workload through the journal, beside bare Pebble", bench.Durable, durableFigures),
		benchWorkloadCommand("replay", "Time the recovery of that workload from its journal", bench.Replay, throughputFigures),
		benchLatencyCommand(),
	)
	return cmd
}

// benchForm makes a command that measures something and prints the result.
func benchForm[R any](name, short string, measure func(context.Context) (R, error), figures func(R) []figure) *cobra.Command {
	cmd := &cobra.Command{Use: name, Short: short, Args: cobra.NoArgs}
	asJSON := jsonFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		result, err := measure(cmd.Context())
		switch {
		case errors.Is(err, context.Canceled):
			return errors.New("the benchmark was interrupted")
		case err != nil:
			return err
		case *asJSON:
			return json.NewEncoder(cmd.OutOrStdout()).Encode(result)
		}
		return printFigures(cmd.OutOrStdout(), figures(result))
	}
	return cmd
}

func benchBookCommand() *cobra.Command {
	var file, shape string
	var runs int
	var seed uint64
	var cmd *cobra.Command
	load := func() (*bench.Stream, error) {
		if cmd.Flags().Changed("stream") {
			return readBenchStream(file)
		}
		return bench.GenerateStream(shape, seed)
	}
	cmd = benchForm("book", "Time the order book alone", func(context.Context) (bench.BookResult, error) {
		signal.Reset(os.Interrupt, syscall.SIGTERM) // there is nothing to clean up, so a signal may end it at once
		stream, err := load()
		if err != nil {
			return bench.BookResult{}, err
		}
		return bench.Book(stream, runs)
	}, bookFigures)
	cmd.Flags().StringVar(&file, "stream", "", "`file` of commands to play instead of a generated stream")
	cmd.Flags().StringVar(&shape, "shape", "small", "the generated stream: small (1,000 resting orders) or deep (a million)")
	repeatFlags(cmd, &runs, &seed)
	cmd.MarkFlagsMutuallyExclusive("stream", "shape")
	cmd.MarkFlagsMutuallyExclusive("stream", "seed")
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

func benchWorkloadCommand[R any](name, short string, measure func(context.Context, bench.Options) (R, error), figures func(R) []figure) *cobra.Command {
	var o bench.Options
	cmd := benchForm(name, short, func(ctx context.Context) (R, error) { return measure(ctx, o) }, figures)
	cmd.Flags().IntVar(&o.Commands, "commands", defaultBenchCommands, "how many commands follow the set-up")
	repeatFlags(cmd, &o.Runs, &o.Seed)
	benchDirFlag(cmd, &o.Dir)
	return cmd
}

func benchLatencyCommand() *cobra.Command {
	var o bench.LatencyOptions
	measure := func(ctx context.Context) (bench.LatencyResult, error) { return bench.Latency(ctx, o) }
	cmd := benchForm("latency", "Time orders to their durable acknowledgements over TCP", measure, latencyFigures)
	cmd.Flags().IntVar(&o.Rate, "rate", 20_000, "commands to send each second")
	cmd.Flags().IntVar(&o.Nodes, "nodes", 1, "1, or 3 or 5 for a cluster within this process")
	cmd.Flags().DurationVar(&o.Duration, "duration", 10*time.Second, "how long to measure, after a warm-up")
	benchDirFlag(cmd, &o.Dir)
	return cmd
}

func repeatFlags(cmd *cobra.Command, runs *int, seed *uint64) {
	cmd.Flags().IntVar(runs, "runs", defaultBenchRuns, "how many runs to take the median of")
	cmd.Flags().Uint64Var(seed, "seed", defaultBenchSeed, "the same seed gives the same commands")
}

func benchDirFlag(cmd *cobra.Command, dir *string) {
	cmd.Flags().StringVar(dir, "dir", "", "`directory` on the disk to measure, for any temporary journal (default: the system's temporary one)")
}
