package cli

import (
	"cmp"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"syscall"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/internal/gateway/native"
	"github.com/tenor/tenor/internal/output/logging"
	"github.com/tenor/tenor/message"
)

// LoginHelp ends the help of a command that logs in.
const LoginHelp = "\n\nThe secret comes from the environment variable TENOR_SECRET, so that no list of processes shows it."

// Venue holds the flags that say how to reach a venue's native protocol.
type Venue struct {
	address, authority string
	useTLS             bool
}

// Bind adds the flags.
func (v *Venue) Bind(flags *pflag.FlagSet) {
	flags.StringVar(&v.address, "address", "", "the venue's `host:port`, or those of a cluster's nodes with commas between (default: TENOR_ADDRESS, or "+native.DefaultAddress+")")
	flags.BoolVar(&v.useTLS, "tls", false, "connect to the venue with TLS")
	flags.StringVar(&v.authority, "tls-ca", "", "connect to the venue with TLS, trusting the certificates in this PEM `file`")
}

// Resolve returns the address, and nil unless the flags ask for TLS.
func (v *Venue) Resolve() (address string, trust *tls.Config, err error) {
	if v.useTLS || v.authority != "" {
		trust, err = trusting(v.authority)
	}
	return cmp.Or(v.address, os.Getenv("TENOR_ADDRESS"), native.DefaultAddress), trust, err
}

// Login holds the flags of a command that connects to a venue.
type Login struct {
	venue      Venue
	user, link string
}

// LoginFlags adds the flags that say where, and as whom.
func LoginFlags(cmd *cobra.Command) *Login {
	l, flags := new(Login), cmd.Flags()
	l.venue.Bind(flags)
	flags.StringVar(&l.user, "user", "", "the user's `name` (default: TENOR_USER)")
	flags.StringVar(&l.link, "link", cmd.Name(), "the link's `name`: two clients of one user at once need one each")
	return l
}

// Dial completes a configuration from the flags, and logs in.
func (l *Login) Dial(cmd *cobra.Command, config client.Config) (*client.Client, error) {
	config.Link, config.Software = message.Label(l.link), "tenor"
	var err error
	if config.User, config.Secret, err = credentials(l.user); err != nil {
		return nil, err
	}
	if config.Address, config.TLS, err = l.venue.Resolve(); err != nil {
		return nil, err
	}
	log := logging.Text.Logger(cmd.ErrOrStderr(), slog.LevelInfo)
	config.OnConnection = func(err error) {
		if err != nil {
			log.Warn("not connected, trying again", "cause", err)
		} else {
			log.Info("connected again")
		}
	}
	c, err := client.Dial(cmd.Context(), config)
	if errors.Is(err, syscall.ECONNREFUSED) {
		err = fmt.Errorf("%w (start tenor serve, or give its address with --address)", err)
	}
	return c, err
}

// credentials returns the user, from a flag or the environment, and its secret.
func credentials(flag string) (message.User, string, error) {
	user, secret := cmp.Or(flag, os.Getenv("TENOR_USER")), os.Getenv("TENOR_SECRET")
	switch {
	case user == "":
		return "", "", errors.New("give the user with --user or TENOR_USER, and its secret in TENOR_SECRET")
	case secret == "":
		return "", "", fmt.Errorf("give the secret of user %.64q in the environment variable TENOR_SECRET", user)
	}
	return message.User(user), secret, nil
}
