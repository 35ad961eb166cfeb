package cli

import (
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"log/slog"
	"os"

	"github.com/spf13/cobra"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/internal/gateway/native"
	"github.com/tenor/tenor/internal/logging"
	"github.com/tenor/tenor/message"
)

// LoginHelp ends the help of a command that logs in.
const LoginHelp = "\n\nThe secret comes from the environment variable TENOR_SECRET, so that no list of processes shows it."

// Login holds the flags of a command that connects to a venue.
type Login struct {
	address, user, link string
	useTLS              bool
	authority           string
}

// LoginFlags adds the flags that say where, and as whom.
func LoginFlags(cmd *cobra.Command) *Login {
	l, flags := new(Login), cmd.Flags()
	flags.StringVar(&l.address, "address", "", "the venue's `host:port`, or those of a cluster's nodes with commas between (default: TENOR_ADDRESS, or "+native.DefaultAddress+")")
	flags.StringVar(&l.user, "user", "", "the user's `name` (default: TENOR_USER)")
	flags.StringVar(&l.link, "link", cmd.Name(), "the link's `name`: two clients of one user at once need one each")
	flags.BoolVar(&l.useTLS, "tls", false, "connect with TLS")
	flags.StringVar(&l.authority, "tls-ca", "", "connect with TLS, trusting the certificates in this PEM `file`")
	return l
}

// Dial completes a configuration from the flags, and logs in.
func (l *Login) Dial(cmd *cobra.Command, config client.Config) (*client.Client, error) {
	config.Address = cmp.Or(l.address, os.Getenv("TENOR_ADDRESS"))
	config.Link, config.Software = message.Label(l.link), "tenor"
	var err error
	if config.User, config.Secret, err = Credentials(l.user); err != nil {
		return nil, err
	}
	if l.useTLS || l.authority != "" {
		if config.TLS, err = Trusting(l.authority); err != nil {
			return nil, err
		}
	}
	log := logging.Text.Logger(cmd.ErrOrStderr(), slog.LevelInfo)
	config.OnConnection = func(err error) {
		if err != nil {
			log.Warn("not connected, trying again", "cause", err)
		} else {
			log.Info("connected again")
		}
	}
	return client.Dial(cmd.Context(), config)
}

// Credentials returns the user, from a flag or the environment, and its secret.
func Credentials(flag string) (message.User, string, error) {
	user, secret := cmp.Or(flag, os.Getenv("TENOR_USER")), os.Getenv("TENOR_SECRET")
	if user == "" || secret == "" {
		return "", "", errors.New("give the user with --user or TENOR_USER, and its secret in TENOR_SECRET")
	}
	return message.User(user), secret, nil
}

// Trusting trusts the certificates in a file, or with none the system's.
func Trusting(authority string) (*tls.Config, error) {
	config := &tls.Config{MinVersion: tls.VersionTLS12}
	if authority == "" {
		return config, nil
	}
	certificates, err := os.ReadFile(authority)
	if err != nil {
		return nil, err
	}
	if config.RootCAs = x509.NewCertPool(); !config.RootCAs.AppendCertsFromPEM(certificates) {
		return nil, fmt.Errorf("%s holds no PEM certificate", authority)
	}
	return config, nil
}
