package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/tenor/tenor/internal/check/drill"
	"github.com/tenor/tenor/internal/command/cli"
)

func drillCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "drill",
		Short: "Break a cluster under load, and count what was lost",
		Long: `Start a cluster of real processes on loopback, have several clients trade on it, and break it
halfway. Then compare what the clients were told with the surviving journals.
It fails if a command was lost or duplicated, or if the journals differ. It works in a
temporary directory, which it removes, and touches no other venue.

  kill-leader     kill -9 the leader
  freeze-leader   stop the leader with SIGSTOP, so that its connections stay open
  cut-network     silence every connection for good, and all new ones for three seconds
  kill-all        kill -9 every node, and start them again

Failover is the time until trading resumed: from the loss of the leader, the return of the
network, or the restart.`,
		Example: "  tenor drill --nodes 5\n  tenor drill --fault cut-network",
		Args:    cobra.NoArgs,
	}
	var config drill.Config
	cmd.Flags().IntVar(&config.Commands, "commands", drill.DefaultCommands, "how many orders to send")
	cmd.Flags().IntVar(&config.Nodes, "nodes", drill.DefaultNodes, "how many nodes: 3 or 5")
	cmd.Flags().StringVar((*string)(&config.Fault), "fault", string(drill.KillLeader), "the `fault`: kill-leader, freeze-leader, cut-network or kill-all")
	asJSON, isWorker := cli.JSONFlag(cmd), cmd.Flags().Bool("worker", false, "")
	cobra.CheckErr(cmd.Flags().MarkHidden("worker"))
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if *isWorker {
			return drill.Work(cmd.Context(), cmd.InOrStdin(), cmd.OutOrStdout())
		}
		result, err := drill.Run(cmd.Context(), config, "drill", "--worker")
		if err != nil {
			return err
		}
		return cmp.Or(printDrill(cmd.OutOrStdout(), config.Fault, result, *asJSON), result.Err())
	}
	return cmd
}

func printDrill(out io.Writer, fault drill.Fault, r drill.Result, asJSON bool) error {
	if asJSON {
		return json.NewEncoder(out).Encode(r)
	}
	_, err := fmt.Fprintf(out, `%s %d nodes while %d clients traded.

acknowledged   %d
trades         %d
lost           %d
duplicated     %d
failover       %d ms
journals       %s
`, fault.Deed(), r.Nodes, r.Clients, r.Acknowledged, r.Trades, r.Lost, r.Duplicated, r.FailoverMS, map[bool]string{true: "agree", false: "DIFFER"}[r.JournalsAgree])
	return err
}
