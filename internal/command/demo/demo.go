// Package demo runs a sample venue, in which simulated firms trade over the native protocol.
package demo

import (
	"cmp"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"syscall"
	"time"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/internal/gateway/fix"
	"github.com/tenor/tenor/internal/gateway/native"
	"github.com/tenor/tenor/internal/gateway/web"
	"github.com/tenor/tenor/internal/output/narrate"
	"github.com/tenor/tenor/internal/store/node"
	"github.com/tenor/tenor/message"
)

const (
	dealerPause = 400 * time.Millisecond
	anyPort     = "127.0.0.1:0"

	// briefTrades leaves the welcome on a small screen.
	briefTrades = 3

	// longestSleep lets the demo carry on when a laptop wakes, with no operator to accept the clock.
	longestSleep = 365 * 24 * time.Hour
)

// Config says where a demo listens, and how it talks to its visitor.
type Config struct {
	Address, HTTPAddress string // empty for the usual port, or any if that is taken
	Program              string // how the visitor ran tenor
	Brief                bool   // print only the first trades
}

// Run says how to connect and then prints the trades, until ctx ends. It leaves no files.
func Run(ctx context.Context, config Config, out io.Writer) (err error) {
	dir, err := os.MkdirTemp("", "tenor-demo-")
	if err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, os.RemoveAll(dir)) }()
	n, err := node.Open(node.Config{Dir: filepath.Join(dir, "venue"), Throwaway: true})
	if err != nil {
		return err
	}
	return cmp.Or(config.serve(ctx, n, filepath.Join(dir, "fix"), out), n.Close())
}

func (c Config) serve(ctx context.Context, n *node.Node, fixDir string, out io.Writer) (err error) {
	if err := n.GoLive(node.Live{MaxLeap: longestSleep}); err != nil {
		return err
	}
	venue, err := setUp(n)
	if err != nil {
		return err
	}
	server, err := listenSomewhere(c.Address, func(address string) (*native.Server, error) {
		return native.Listen(n, native.Config{Address: address})
	})
	if err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, server.Close()) }()
	site, err := web.Listen(web.Config{Address: c.HTTPAddress, Meters: n.Meters()})
	if err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, site.Close()) }()
	defer site.Lead(n, server)()
	address := server.Addr().String()
	gateway, err := listenSomewhere("", func(own string) (*fix.Gateway, error) {
		return fix.Listen(fix.Config{Dir: fixDir, Venue: address, Address: own})
	})
	if err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, gateway.Close()) }()
	w := welcome{program: c.Program, address: address, url: site.URL(), fixAddress: gateway.Addr().String(), fixDir: fixDir, secrets: venue.secrets}
	if _, err := io.WriteString(out, w.String()); err != nil {
		return err
	}
	if err := c.showTrading(ctx, n, venue, address, out); ctx.Err() == nil {
		return cmp.Or(n.Err(), err)
	}
	return nil
}

func listenSomewhere[Server any](address string, listen func(address string) (Server, error)) (Server, error) {
	server, err := listen(address)
	if address == "" && errors.Is(err, syscall.EADDRINUSE) {
		return listen(anyPort)
	}
	return server, err
}

func (c Config) showTrading(ctx context.Context, n *node.Node, venue *sample, address string, out io.Writer) error {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	go func() {
		select {
		case <-n.Done():
			stop(n.Err())
		case <-ctx.Done():
		}
	}()
	tape := &tape{out: out, printer: narrate.NewPrinter(out, false), brief: c.Brief}
	link, err := client.Dial(ctx, client.Config{
		Address: address, User: operator, Secret: venue.secrets[operator], Link: "tape",
		OnEvent: func(e client.Event) {
			if err := tape.show(e); err != nil {
				stop(err)
			}
		},
	})
	if err != nil {
		return err
	}
	return cmp.Or(venue.trade(ctx, address, dealerPause), link.Close())
}

// tape prints matches.
type tape struct {
	out     io.Writer
	printer *narrate.Printer
	brief   bool
	trades  int
}

func (t *tape) show(e client.Event) (err error) {
	if _, isMatch := e.Event.(*message.Match); !isMatch {
		return nil
	}
	switch t.trades++; {
	case !t.brief || t.trades <= briefTrades:
		err = t.printer.Print(e.Stamp, e.Event)
	case t.trades == briefTrades+1:
		_, err = io.WriteString(t.out, "The firms trade on: see the console, or tenor watch. Ctrl-C stops the demo.\n")
	}
	return err
}
