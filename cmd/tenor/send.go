package main

import (
	"cmp"
	"context"
	"errors"
	"io"

	"github.com/spf13/cobra"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/internal/command/cli"
	"github.com/tenor/tenor/internal/input/scenario"
	"github.com/tenor/tenor/internal/output/narrate"
	"github.com/tenor/tenor/message"
)

func sendCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "send FILE...",
		Short: "Send commands, and print the events they cause",
		Long: `Send commands to a running venue and print the events they cause. A file has one
command in JSON to a line, without a time; - is standard input. A refusal is a
rejected event, and not a failure: the later commands are still sent, and it exits with 0.` + cli.LoginHelp,
		Example: `  echo '{"type":"halt_market","market":"DE-LCH"}' | tenor send --user operator -`,
		Args:    cobra.MinimumNArgs(1),
	}
	login, asJSON := cli.LoginFlags(cmd), cli.JSONFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, paths []string) error {
		if err := checkFiles(paths); err != nil {
			return err
		}
		ctx, out := newRelay(cmd, *asJSON)
		c, err := login.Dial(cmd, client.Config{OnEvent: func(e client.Event) {
			if e.Number != 0 {
				out.print(e.Stamp, e.Event)
			}
		}})
		if err != nil {
			return err
		}
		sent := make(chan error, 1)
		go func() {
			err := eachFile(cmd, paths, func(name string, source io.Reader) error { return sendFile(c, name, source) })
			sent <- cmp.Or(c.Wait(ctx, c.Last()), err)
		}()
		select {
		case err = <-sent:
		case <-ctx.Done():
			err = context.Cause(ctx)
		}
		return cmp.Or(c.Close(), err)
	}
	return cmd
}

func sendFile(c *client.Client, name string, source io.Reader) error {
	return scenario.Read(name, source, func(line scenario.Line) error {
		if line.Time.Set {
			return errors.New(`a live venue stamps the time itself: leave out "time"`)
		}
		_, err := c.Send(line.Command)
		return err
	}, func() error { return nil })
}

// relay prints a client's events, and ends its context if it cannot.
type relay struct {
	printer *narrate.Printer
	stop    context.CancelCauseFunc
}

func newRelay(cmd *cobra.Command, asJSON bool) (context.Context, relay) {
	ctx, stop := context.WithCancelCause(cmd.Context())
	return ctx, relay{narrate.NewPrinter(cmd.OutOrStdout(), asJSON), stop}
}

func (r relay) print(stamp message.Stamp, event message.Event) {
	if err := r.printer.Print(stamp, event); err != nil {
		r.stop(err)
	}
}
