package cli

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"os"

	"github.com/spf13/pflag"
)

// Certificate holds the flags that give a server TLS.
type Certificate struct{ chain, key string }

// Bind adds the flags.
func (c *Certificate) Bind(flags *pflag.FlagSet) {
	flags.StringVar(&c.chain, "tls-cert", "", "serve with TLS, and the certificate chain in this PEM `file`")
	flags.StringVar(&c.key, "tls-key", "", "PEM `file` with the certificate's private key")
}

// Load returns nil if the flags ask for no TLS.
func (c *Certificate) Load() (*tls.Config, error) {
	switch {
	case c.chain == "" && c.key == "":
		return nil, nil
	case c.chain == "" || c.key == "":
		return nil, errors.New("TLS needs both --tls-cert and --tls-key")
	}
	pair, err := tls.LoadX509KeyPair(c.chain, c.key)
	if err != nil {
		return nil, fmt.Errorf("loading the TLS certificate: %w", err)
	}
	return &tls.Config{Certificates: []tls.Certificate{pair}, MinVersion: tls.VersionTLS12}, nil
}

// trusting trusts the certificates in a file, or with none the system's.
func trusting(authority string) (*tls.Config, error) {
	config := &tls.Config{MinVersion: tls.VersionTLS12}
	if authority == "" {
		return config, nil
	}
	certificates, err := os.ReadFile(authority)
	if err != nil {
		return nil, fmt.Errorf("--tls-ca: %w", err)
	}
	if config.RootCAs = x509.NewCertPool(); !config.RootCAs.AppendCertsFromPEM(certificates) {
		return nil, fmt.Errorf("%s holds no PEM certificate", authority)
	}
	return config, nil
}
