package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/internal/demo"
	"github.com/tenor/tenor/internal/gateway/native"
	"github.com/tenor/tenor/internal/gateway/web"
	"github.com/tenor/tenor/internal/narrate"
	"github.com/tenor/tenor/internal/node"
	"github.com/tenor/tenor/message"
)

const dealerPause = 400 * time.Millisecond

func demoCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Run a sample venue with simulated firms",
		Long: `Run a sample venue until interrupted: German bonds, a basket, cleared and bilateral
repo, and firms that trade in them at any hour. Its journal is thrown away at the end.`,
		Args: cobra.NoArgs,
	}
	address := cmd.Flags().String("listen", "", "loopback `address` of the native protocol (default "+native.DefaultAddress+", or any port if that is taken)")
	var httpAddress string
	httpFlag(cmd.Flags(), &httpAddress)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		dir, err := os.MkdirTemp("", "tenor-demo-")
		if err != nil {
			return err
		}
		n, err := node.Open(node.Config{Dir: dir, Throwaway: true})
		if err == nil {
			err = cmp.Or(runDemo(cmd.Context(), cmd.OutOrStdout(), n, *address, httpAddress), n.Close())
		}
		return cmp.Or(err, os.RemoveAll(dir))
	}
	return cmd
}

func runDemo(ctx context.Context, out io.Writer, n *node.Node, address, httpAddress string) (err error) {
	if err := n.GoLive(node.Live{}); err != nil {
		return err
	}
	venue, err := demo.SetUp(n)
	if err != nil {
		return err
	}
	server, err := native.Listen(n, native.Config{Address: address})
	if address == "" && errors.Is(err, syscall.EADDRINUSE) {
		server, err = native.Listen(n, native.Config{Address: "127.0.0.1:0"})
	}
	if err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, server.Close()) }()
	site, err := web.Listen(web.Config{Address: httpAddress, Meters: n.Meters()})
	if err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, site.Close()) }()
	defer site.Lead(n, server)()
	address = server.Addr().String()
	fixWelcome, stopFIX, err := startDemoFIX(address, venue.Secrets[demo.Trader])
	if err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, stopFIX()) }()
	link := func(user message.User) string { return site.URL() + "/#token=" + web.Token(user, venue.Secrets[user]) }
	if _, err := fmt.Fprintf(out, demoWelcome, address, os.Args[0], demo.Trader, venue.Secrets[demo.Trader], demo.Firm, demo.Operator, venue.Secrets[demo.Operator],
		link(demo.Trader), link(demo.Operator), site.URL(), fixWelcome); err != nil {
		return err
	}

	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	printer := narrate.NewPrinter(out, false)
	tape, err := client.Dial(ctx, client.Config{
		Address: address, User: demo.Operator, Secret: venue.Secrets[demo.Operator], Link: "tape",
		OnEvent: func(e client.Event) {
			if _, isMatch := e.Event.(*message.Match); isMatch {
				if err := printer.Print(e.Stamp, e.Event); err != nil {
					stop(err)
				}
			}
		},
		OnConnection: func(err error) { stop(cmp.Or(n.Err(), err)) },
	})
	if err == nil {
		err = cmp.Or(venue.Trade(ctx, address, dealerPause), tape.Close())
	}
	return unlessInterrupted(err)
}

const demoWelcome = `Tenor's demo venue is listening on %[1]s. Ctrl-C stops it.
Its markets are DE-LCH (cleared repo), DE-BILATERAL (bilateral repo) and DE-BONDS.

Open the console in a browser:

  as a trader      %[8]s
  as the operator  %[9]s

To connect from another terminal as user %[3]s, who trades for the firm %[5]s:

  export TENOR_ADDRESS=%[1]s TENOR_USER=%[3]s TENOR_SECRET=%[4]s
  %[2]s send examples/live-order.jsonl
  %[2]s watch --market DE-LCH

To be the operator instead:

  export TENOR_ADDRESS=%[1]s TENOR_USER=%[6]s TENOR_SECRET=%[7]s
  %[2]s status --url %[10]s

%[11]s
Trades, as the operator sees them:
`
