package main

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/spf13/cobra"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/internal/command/cli"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

func watchCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "watch",
		Short:   "Print events as they happen, and a market's depth and trades",
		Long:    "Print the events that a user may see, until interrupted." + cli.LoginHelp,
		Example: "  tenor watch --user demo --market DE-LCH",
		Args:    cobra.NoArgs,
	}
	login, asJSON := cli.LoginFlags(cmd), cli.JSONFlag(cmd)
	from := cmd.Flags().Uint64("from", 0, "start at the command with this `seq` (default: now)")
	markets := cmd.Flags().StringArray("market", nil, "also print this `market`'s depth and trades; may be repeated")
	participant := cmd.Flags().String("participant", "", "leave out of depth the firms with which this `firm` has no credit")
	levels := cmd.Flags().Int("levels", 3, "levels of depth on each side")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if len(*markets) == 0 && (cmd.Flags().Changed("participant") || cmd.Flags().Changed("levels")) {
			return errors.New("--participant and --levels shape a market's depth, so they need --market")
		}
		ctx, out := newRelay(cmd, *asJSON)
		c, err := login.Dial(cmd, client.Config{
			From:    client.Position{Seq: message.Seq(*from)},
			OnEvent: func(e client.Event) { out.print(e.Stamp, e.Event) },
			OnMarketData: func(d client.MarketData) {
				if d.Event != nil {
					d.Time = cmp.Or(d.Time, unit.TimeOf(time.Now())) // depth has no time of its own
					out.print(d.Stamp, d.Event)
				}
			},
		})
		if err != nil {
			return err
		}
		for _, market := range *markets {
			if err := c.Subscribe(ctx, message.Market(market), message.Participant(*participant), *levels); err != nil {
				out.stop(err)
			}
		}
		if ctx.Err() == nil {
			cmd.PrintErrln("watching until Ctrl-C")
		}
		select {
		case <-ctx.Done():
			err = context.Cause(ctx)
		case <-c.Done():
			err = c.Err()
		}
		return cmp.Or(unlessInterrupted(cmd, err), c.Close())
	}
	return cmd
}
