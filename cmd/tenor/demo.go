package main

import (
	"os"

	"github.com/spf13/cobra"

	"github.com/tenor/tenor/internal/command/demo"
	"github.com/tenor/tenor/internal/command/progress"
	"github.com/tenor/tenor/internal/gateway/native"
)

func demoCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Run a sample venue with simulated firms",
		Long: `Run a sample venue until interrupted: German bonds, a basket, cleared and bilateral
repo, and firms that trade in them at any hour. The firms answer requests for quote,
counters and proposals, and each market limits an order's size, value and level.
Its journal is thrown away at the end.`,
		Example: "  tenor demo\n  tenor demo --http 127.0.0.1:8080",
		Args:    cobra.NoArgs,
	}
	var config demo.Config
	cmd.Flags().StringVar(&config.Address, "listen", "", "loopback `address` of the native protocol (default "+native.DefaultAddress+", or any port if that is taken)")
	httpFlag(cmd.Flags(), &config.HTTPAddress)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		config.Program, config.Brief = os.Args[0], progress.IsTerminal(os.Stdout)
		return demo.Run(cmd.Context(), config, cmd.OutOrStdout())
	}
	return cmd
}
