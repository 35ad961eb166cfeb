package main

import (
	"cmp"
	"fmt"
	"io"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tenor/tenor/internal/command/cli"
	"github.com/tenor/tenor/internal/gateway/fix"
)

type fixSettings struct {
	fix.Config
	certificate cli.Certificate
	venue       cli.Venue
	log         logFlags
}

func (s *fixSettings) bind(flags *pflag.FlagSet) {
	flags.StringVar(&s.Dir, "data", "", "`directory` for sequence numbers and sent messages, which is created if need be")
	flags.StringVar(&s.Address, "listen", fix.DefaultAddress, "`address` for FIX")
	s.certificate.Bind(flags)
	flags.BoolVar(&s.AllowPlaintext, "allow-plaintext", false, "listen beyond loopback without TLS")
	flags.IntVar(&s.MaxConnections, "max-connections", fix.DefaultMaxConnections, "the most connections at once")
	flags.DurationVar(&s.Hold, "hold", fix.DefaultHold, "how long a request may wait for a venue that is away")
	flags.DurationVar(&s.Keep, "keep", fix.DefaultKeep, "how long to keep sent messages, finished orders and the message log")
	flags.Var(&s.ResetAt, "reset-at", "when every session's numbers start again, such as 22:00 or \"Sat 22:00 Europe/London\"")
	flags.StringArrayVar(&s.Stock, "stock-dictionary", nil, "a `firm` to send only what the standard's dictionary allows; may be repeated")
	flags.StringArrayVar(&s.First, "first-dictionary", nil, "a `firm` to send only what the first release's dictionary allows; may be repeated")
	flags.BoolVar(&s.NoMessageLog, "no-message-log", false, "keep no log of the messages in and out")
	flags.StringVar(&s.Metrics, "metrics", "", "`address` at which to serve /metrics")
	s.venue.Bind(flags)
	s.log.bind(flags)
}

func fixCommand() *cobra.Command {
	var settings fixSettings
	cmd := &cobra.Command{
		Use:   "fix --data DIR",
		Short: "Run the FIX 4.4 gateway",
		Long: `Serve FIX 4.4 until interrupted. The gateway has no login of its own: each session
logs in to the venue with its Logon's Username and Password. Each flag is also a key
of the settings file, with _ for -.

This product includes software developed by quickfixengine.org (http://www.quickfixengine.org/).`,
		Example: "  tenor fix --data fix --address 127.0.0.1:7400\n  tenor fix --print-dictionary > " + fix.DictionaryFile,
		Args:    cobra.NoArgs,
	}
	cmd.AddCommand(fixSessionsCommand(), fixSetNumbersCommand())
	cli.SettingsFlag(cmd)
	printDictionary := cmd.Flags().Bool("print-dictionary", false, "print the data dictionary, and stop")
	settings.bind(cmd.Flags())
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if *printDictionary {
			_, err := io.WriteString(cmd.OutOrStdout(), fix.Dictionary)
			return err
		}
		return serveFIX(cmd, &settings)
	}
	return cmd
}

func serveFIX(cmd *cobra.Command, settings *fixSettings) (err error) {
	if settings.TLS, err = settings.certificate.Load(); err != nil {
		return err
	}
	if settings.Venue, settings.VenueTLS, err = settings.venue.Resolve(); err != nil {
		return err
	}
	settings.Logger = settings.log.logger(cmd)
	gateway, err := fix.Listen(settings.Config)
	if err != nil {
		return err
	}
	if _, err = fmt.Fprintln(cmd.OutOrStdout(), "listening on", gateway.Addr()); err == nil {
		<-cmd.Context().Done()
	}
	return cmp.Or(err, gateway.Close())
}
