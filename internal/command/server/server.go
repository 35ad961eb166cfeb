// Package server puts together what tenor serve runs: a node, its gateways and its part in a cluster.
package server

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"strings"

	"github.com/tenor/tenor/internal/gateway/native"
	"github.com/tenor/tenor/internal/gateway/web"
	"github.com/tenor/tenor/internal/input/secret"
	"github.com/tenor/tenor/internal/store/backup"
	"github.com/tenor/tenor/internal/store/node"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/internal/venue/query"
	"github.com/tenor/tenor/message"
)

// FirstOperator is the user that a venue without an operator gets.
const FirstOperator message.User = "operator"

// Config has the settings of each part.
type Config struct {
	Node         node.Config
	Live         node.Live
	Native       native.Config
	Web          web.Config
	OperatorHash message.Note // of the first operator's secret; by default a new secret is printed
	Out          io.Writer
	// Tend looks after the journal for as long as it is open.
	Tend func(*node.Storage, backup.Feeder) (stop func())
}

// Alone serves a single venue, until ctx ends or the venue fails.
func Alone(ctx context.Context, config Config) error {
	n, err := node.Open(config.Node)
	if err != nil {
		return err
	}
	return cmp.Or(serve(ctx, n, config), n.Close())
}

func serve(ctx context.Context, n *node.Node, config Config) (err error) {
	if err := n.GoLive(config.Live); err != nil {
		return err
	}
	storage := &n.Meters().Storage
	defer config.Tend(storage, backup.Feeder{Host: storage})()
	server, err := openToClients(n, config)
	if err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, server.Close()) }()
	site, err := bindHTTP(config, n.Meters())
	if err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, site.Close()) }()
	defer site.Lead(n, server)()
	site.Serve(nil)
	if _, err = fmt.Fprintln(config.Out, "listening on", server.Addr()); err == nil {
		select {
		case <-ctx.Done():
		case <-n.Done():
			err = fmt.Errorf("the venue has stopped, and acknowledges nothing more: %w", n.Err())
		}
	}
	return err
}

func bindHTTP(config Config, meters *node.Meters) (*web.Server, error) {
	config.Web.Logger, config.Web.Meters = config.Node.Logger, meters
	site, err := web.Bind(config.Web)
	if err != nil {
		return nil, err
	}
	text := fmt.Sprintln("console and HTTP API at", site.URL())
	if config.Web.Address == "" && !strings.HasSuffix(site.URL(), web.DefaultAddress) {
		text += fmt.Sprintf("another program has %s, so for tenor status and tenor user: export TENOR_URL=%s\n", web.DefaultAddress, site.URL())
	}
	if _, err := io.WriteString(config.Out, text); err != nil {
		return nil, errors.Join(err, site.Close())
	}
	return site, nil
}

func openToClients(n *node.Node, config Config) (*native.Server, error) {
	if err := ensureOperator(config.Out, n, config.OperatorHash, config.Node.Logger); err != nil {
		return nil, err
	}
	return native.Listen(n, config.Native)
}

func ensureOperator(out io.Writer, n *node.Node, hash message.Note, log *slog.Logger) error {
	var exists bool
	var account query.Account
	err := n.Inspect(func(v *venue.Venue, _ message.Seq) {
		exists = v.HasOperator()
		account, _ = v.Account(FirstOperator)
	})
	if exists && hash != "" && hash != account.SecretHash {
		log.Warn("operator-secret-hash is only for a venue without an operator: to replace a lost secret, give set_user to tenor run --data")
	}
	if err != nil || exists {
		return err
	}
	operator := &message.SetUser{Account: message.Account{User: FirstOperator, Role: message.Operator}, SecretHash: hash}
	if hash == "" {
		operator.Secret = message.Note(secret.New())
		// Printed first, so that a failure cannot leave an operator whose secret nobody has.
		if _, err := fmt.Fprintf(out, "new user %s has this secret, which is shown only now: %s\n", FirstOperator, operator.Secret); err != nil {
			return err
		}
	}
	return n.SetUp(operator)
}
