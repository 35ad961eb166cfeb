package cli

import (
	"cmp"
	"os"

	"github.com/spf13/cobra"

	"github.com/tenor/tenor/internal/command/webclient"
	"github.com/tenor/tenor/internal/gateway/web"
)

// API holds the flags of a command that uses a venue's HTTP API.
type API struct{ url, user, authority string }

// APIFlags adds the flags that say where, and as whom.
func APIFlags(cmd *cobra.Command) *API {
	a, flags := new(API), cmd.Flags()
	flags.StringVar(&a.url, "url", "", "the `URL` of the venue's HTTP API, or those of a cluster's nodes with commas between (default: TENOR_URL, or http://"+web.DefaultAddress+")")
	flags.StringVar(&a.user, "user", "", "the operator's `name` (default: TENOR_USER)")
	flags.StringVar(&a.authority, "tls-ca", "", "for https, trust the certificates in this PEM `file`")
	return a
}

// Client returns a client as the flags describe it.
func (a *API) Client() (*webclient.Client, error) {
	user, secret, err := credentials(a.user)
	if err != nil {
		return nil, err
	}
	trust, err := trusting(a.authority)
	if err != nil {
		return nil, err
	}
	return webclient.New(cmp.Or(a.url, os.Getenv("TENOR_URL"), "http://"+web.DefaultAddress), user, secret, trust)
}
