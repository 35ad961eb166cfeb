package main

import (
	"cmp"
	"errors"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/tenor/tenor/internal/command/cli"
	"github.com/tenor/tenor/internal/input/scenario"
	"github.com/tenor/tenor/internal/output/narrate"
	"github.com/tenor/tenor/internal/store/node"
)

func runCommand() *cobra.Command {
	var config node.Config
	cmd := &cobra.Command{
		Use:   "run FILE...",
		Short: "Send scenario files through a venue and print the events",
		Long: `Send scenario files through the sequencer and journal, and print each event once
its command is durable. A file has one command in JSON to a line; - is standard input.`,
		Example: "  tenor run examples/first-trade.jsonl",
		Args:    cobra.MinimumNArgs(1),
	}
	asJSON := cli.JSONFlag(cmd)
	cmd.Flags().StringVar(&config.Dir, "data", "", "continue the journal in this `directory` (default: a temporary one)")
	allowFuture := allowFutureFlag(cmd)
	rulebooksFlag(cmd.Flags(), &config.Rulebooks)
	cmd.RunE = func(cmd *cobra.Command, paths []string) (err error) {
		if err := checkFiles(paths); err != nil {
			return err
		}
		if config.Dir == "" {
			if cmd.Flags().Changed("data") {
				return errors.New("--data is empty: name a directory, or leave it out for a temporary journal")
			}
			if config.Dir, err = os.MkdirTemp("", "tenor-run-"); err != nil {
				return err
			}
			config.Throwaway = true
			defer func() { err = cmp.Or(err, os.RemoveAll(config.Dir)) }()
		}
		config.Logger = warningLogger(cmd)
		return run(cmd, config, paths, *asJSON, *allowFuture)
	}
	return cmd
}

func allowFutureFlag(cmd *cobra.Command) *bool {
	return cmd.Flags().Bool("allow-future", false, "take a time that is ahead of the clock, though the venue in --data has been served")
}

func run(cmd *cobra.Command, config node.Config, paths []string, asJSON, allowFuture bool) error {
	signal.Ignore(syscall.SIGPIPE) // so that a closed pipe is an error, and the journal is closed
	n, err := node.Open(config)
	if err != nil {
		return err
	}
	n.Listen(narrate.NewPrinter(cmd.OutOrStdout(), asJSON).PrintRecords)
	player := scenario.NewPlayer(n, n.GivenTimes(allowFuture, "pass --allow-future"))
	played := make(chan error, 1)
	go func() { played <- eachFile(cmd, paths, player.Play) }()
	// A read of standard input cannot be interrupted, so it is left behind.
	select {
	case err = <-played:
	case <-n.Done():
	case <-cmd.Context().Done():
		err = errors.New("interrupted")
	}
	return cmp.Or(n.Close(), err)
}
