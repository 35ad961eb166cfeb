package main

import (
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"syscall"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tenor/tenor/internal/demo"
	"github.com/tenor/tenor/internal/gateway/fix"
	"github.com/tenor/tenor/internal/gateway/native"
)

type fixSettings struct {
	fix.Config
	tlsCert, tlsKey string
	venueTLS        bool
	venueAuthority  string
	log             logFlags
}

func (s *fixSettings) bind(flags *pflag.FlagSet) {
	flags.StringVar(&s.Dir, "data", "", "`directory` for sequence numbers and sent messages, which is created if need be")
	flags.StringVar(&s.Address, "listen", fix.DefaultAddress, "`address` for FIX")
	flags.StringVar(&s.tlsCert, "tls-cert", "", "PEM `file` with the certificate chain")
	flags.StringVar(&s.tlsKey, "tls-key", "", "PEM `file` with the private key")
	flags.BoolVar(&s.AllowPlaintext, "allow-plaintext", false, "listen beyond loopback without TLS")
	flags.IntVar(&s.MaxConnections, "max-connections", fix.DefaultMaxConnections, "the most connections at once")
	flags.StringVar(&s.Venue, "address", "", "the venue's `host:port`, or those of a cluster's nodes with commas between (default: TENOR_ADDRESS, or "+native.DefaultAddress+")")
	flags.BoolVar(&s.venueTLS, "tls", false, "connect to the venue with TLS")
	flags.StringVar(&s.venueAuthority, "tls-ca", "", "connect to the venue with TLS, trusting the certificates in this PEM `file`")
	s.log.bind(flags)
}

func (s *fixSettings) loadCertificates() error {
	if (s.tlsCert == "") != (s.tlsKey == "") {
		return errors.New("TLS needs both --tls-cert and --tls-key")
	}
	if s.tlsCert != "" {
		pair, err := tls.LoadX509KeyPair(s.tlsCert, s.tlsKey)
		if err != nil {
			return fmt.Errorf("loading the TLS certificate: %w", err)
		}
		s.TLS = &tls.Config{Certificates: []tls.Certificate{pair}, MinVersion: tls.VersionTLS12}
	}
	if s.venueTLS || s.venueAuthority != "" {
		s.VenueTLS = &tls.Config{MinVersion: tls.VersionTLS12}
	}
	if s.venueAuthority == "" {
		return nil
	}
	certificates, err := os.ReadFile(s.venueAuthority)
	if s.VenueTLS.RootCAs = x509.NewCertPool(); err == nil && !s.VenueTLS.RootCAs.AppendCertsFromPEM(certificates) {
		return fmt.Errorf("%s holds no PEM certificate", s.venueAuthority)
	}
	return err
}

func fixCommand() *cobra.Command {
	var settings fixSettings
	cmd := &cobra.Command{
		Use:   "fix",
		Short: "Run the FIX 4.4 gateway",
		Long: `Serve FIX 4.4 until interrupted. The gateway has no login of its own: each session
logs in to the venue with its Logon's Username and Password. Each flag is also a key
of the settings file, with _ for -.

This product includes software developed by quickfixengine.org (http://www.quickfixengine.org/).`,
		Example: "  tenor fix --data fix --address 127.0.0.1:7400\n  tenor fix --dictionary > " + fix.DictionaryFile,
		Args:    cobra.NoArgs,
	}
	file := cmd.Flags().String("config", "", "TOML `file` of settings")
	printDictionary := cmd.Flags().Bool("dictionary", false, "print the data dictionary, and stop")
	settings.bind(cmd.Flags())
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if *printDictionary {
			_, err := io.WriteString(cmd.OutOrStdout(), fix.Dictionary)
			return err
		}
		if *file != "" {
			if err := readSettings(*file, cmd.Flags()); err != nil {
				return err
			}
		}
		return serveFIX(cmd, &settings)
	}
	return cmd
}

func serveFIX(cmd *cobra.Command, settings *fixSettings) error {
	if err := settings.loadCertificates(); err != nil {
		return err
	}
	settings.Venue = cmp.Or(settings.Venue, os.Getenv("TENOR_ADDRESS"))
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

// startDemoFIX serves the demo's venue, and returns the words that say how to connect.
func startDemoFIX(venue, secret string) (welcome string, stop func() error, err error) {
	dir, err := os.MkdirTemp("", "tenor-demo-fix-")
	if err != nil {
		return "", nil, err
	}
	gateway, err := fix.Listen(fix.Config{Dir: dir, Venue: venue})
	if errors.Is(err, syscall.EADDRINUSE) {
		gateway, err = fix.Listen(fix.Config{Dir: dir, Venue: venue, Address: "127.0.0.1:0"})
	}
	if err != nil {
		return "", nil, errors.Join(err, os.RemoveAll(dir))
	}
	welcome = fmt.Sprintf(demoFIXWelcome, gateway.Addr(), demo.Firm, fix.CompID, demo.Trader, secret, filepath.Join(dir, fix.DictionaryFile))
	return welcome, func() error { return cmp.Or(gateway.Close(), os.RemoveAll(dir)) }, nil
}

const demoFIXWelcome = `To log on with FIX 4.4 at %s (see docs/fix.md):

  SenderCompID=%s TargetCompID=%s Username=%s Password=%s
  DataDictionary=%s
`
