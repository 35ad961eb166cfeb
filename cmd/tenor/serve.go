package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tenor/tenor/internal/command/cli"
	"github.com/tenor/tenor/internal/gateway/native"
	"github.com/tenor/tenor/internal/gateway/web"
	"github.com/tenor/tenor/internal/input/secret"
	"github.com/tenor/tenor/internal/store/backup"
	"github.com/tenor/tenor/internal/store/node"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/internal/venue/query"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/sequencer"
)

// firstOperator is the user that a venue without an operator gets.
const firstOperator message.User = "operator"

type serveSettings struct {
	node         node.Config
	live         node.Live
	native       native.Config
	web          web.Config
	cluster      clusterSettings
	certificate  cli.Certificate
	operatorHash string
	checkRate    uint32
	lockedOut    []string
	log          logFlags
}

func (s *serveSettings) bind(flags *pflag.FlagSet) {
	flags.StringVar(&s.node.Dir, "data", "", "the journal's `directory`, which is created if need be")
	rulebooksFlag(flags, &s.node.Rulebooks)
	flags.TextVar(&s.node.Wait, "wait", sequencer.Park, "the `mode` in which idle stages wait: park, or spin if three cores are spare")
	flags.Uint64Var(&s.node.SnapshotEvery, "snapshot-every", node.DefaultSnapshotEvery, "take a snapshot after this many `commands`")
	flags.Uint32Var(&s.node.ReserveOrders, "reserve-orders", 0, "make room for this many resting `orders` at the start, so that growing never pauses trading")
	flags.BoolVar(&s.node.QuickStart, "quick-start", false, "start without checking the history before the newest snapshot")
	checkRateFlag(flags, &s.checkRate)
	flags.StringVar(&s.native.Address, "listen", native.DefaultAddress, "`address` of the native protocol")
	httpFlag(flags, &s.web.Address)
	s.certificate.Bind(flags)
	flags.BoolVar(&s.native.AllowPlaintext, "allow-plaintext", false, "listen beyond loopback without TLS")
	flags.IntVar(&s.native.MaxConnections, "max-connections", native.DefaultMaxConnections, "the most connections at once")
	flags.StringArrayVar(&s.lockedOut, "lock-out", nil, "refuse this `user`'s logins, as after tenor refuse; may be repeated")
	flags.DurationVar(&s.native.Heartbeat, "heartbeat", native.DefaultHeartbeat, "the time between heartbeats")
	flags.StringVar(&s.operatorHash, "operator-secret-hash", "", "the first operator's `hash`, from tenor secret (default: print a new secret once)")
	flags.DurationVar(&s.live.Grace, "grace", node.DefaultGrace, "how long cancel on disconnect waits for clients after a restart or failover")
	flags.DurationVar(&s.live.MaxLeap, "max-clock-leap", node.DefaultMaxLeap, "ignore a longer leap of the clock until accept_clock is sent")
	flags.DurationVar(&s.live.MaxDowntime, "max-downtime", node.DefaultMaxDowntime, "refuse to start longer than this after the journal's last command")
	flags.BoolVar(&s.live.AcceptClock, "accept-clock", false, "start however far the clock is from the journal's last command")
	s.cluster.bind(flags)
	s.log.bind(flags)
}

func (s *serveSettings) check() (err error) {
	switch {
	case s.node.Dir == "":
		return errors.New("name the journal's directory, with --data or with data in the settings file")
	case s.node.SnapshotEvery == 0 || s.native.MaxConnections <= 0 || s.native.Heartbeat <= 0 || s.live.MaxLeap <= 0 || s.live.MaxDowntime <= 0 || s.live.Grace <= 0:
		return errors.New("snapshot-every, max-connections, heartbeat, grace, max-clock-leap and max-downtime must be above zero")
	case s.operatorHash != "" && secret.Seal(&message.SetUser{SecretHash: message.Note(s.operatorHash)}) != nil:
		return errors.New("operator-secret-hash is not a hash: give the secret_hash that tenor secret prints, in single quotes")
	}
	if s.native.TLS, err = s.certificate.Load(); err != nil {
		return err
	}
	s.node.Serving, s.native.Grace = true, s.live.Grace
	for _, user := range s.lockedOut {
		s.native.LockedOut = append(s.native.LockedOut, message.User(user))
	}
	s.web.TLS, s.web.AllowPlaintext = s.native.TLS, s.native.AllowPlaintext
	return cmp.Or(s.native.Check(), s.web.Check(), s.cluster.check())
}

func serveCommand() *cobra.Command {
	var settings serveSettings
	cmd := &cobra.Command{
		Use:   "serve --data DIR",
		Short: "Run a venue: the native protocol, the HTTP API and the console",
		Long: `Recover the venue in a directory, or create one, and serve it until interrupted. A new venue
prints its operator's secret once, and has no markets until they are sent with tenor send.
Each flag is also a key of the settings file, with _ for -. A flag overrides the file.`,
		Example: "  tenor serve --data venue\n  tenor serve --config examples/tenor.toml",
		Args:    cobra.NoArgs,
	}
	cmd.Flags().SortFlags = false // they are in groups: the journal, clients, the clock, the cluster and the log
	cli.SettingsFlag(cmd)
	settings.bind(cmd.Flags())
	cmd.RunE = func(cmd *cobra.Command, _ []string) (err error) {
		if err := settings.check(); err != nil {
			return err
		}
		settings.node.Logger = settings.log.logger(cmd)
		defer logRun(cmd.Context(), settings.node.Logger)(&err)
		settings.node.Snapshotter = node.ThisProgram()
		settings.native.Logger, settings.cluster.Logger = settings.node.Logger, settings.node.Logger
		if settings.cluster.ID != 0 {
			return serveInCluster(cmd, &settings)
		}
		n, err := node.Open(settings.node)
		if err != nil {
			return err
		}
		return cmp.Or(serve(cmd, n, &settings), n.Close())
	}
	return cmd
}

func serve(cmd *cobra.Command, n *node.Node, settings *serveSettings) (err error) {
	if err := n.GoLive(settings.live); err != nil {
		return err
	}
	storage := &n.Meters().Storage
	defer tendStorage(settings, storage, backup.Feeder{Host: storage})()
	server, err := openToClients(cmd, n, settings)
	if err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, server.Close()) }()
	site, err := listenForHTTP(cmd, settings, n.Meters(), nil)
	if err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, site.Close()) }()
	defer site.Lead(n, server)()
	if _, err = fmt.Fprintln(cmd.OutOrStdout(), "listening on", server.Addr()); err == nil {
		select {
		case <-cmd.Context().Done():
		case <-n.Done():
			err = fmt.Errorf("the venue has stopped, and acknowledges nothing more: %w", n.Err())
		}
	}
	return err
}

func httpFlag(flags *pflag.FlagSet, address *string) {
	flags.StringVar(address, "http", "", "`address` of the console and the HTTP API (default "+web.DefaultAddress+", or any port if that is taken)")
}

func listenForHTTP(cmd *cobra.Command, settings *serveSettings, meters *node.Meters, c web.Cluster) (*web.Server, error) {
	config := settings.web
	config.Logger, config.Meters, config.Cluster = settings.node.Logger, meters, c
	site, err := web.Listen(config)
	if err != nil {
		return nil, err
	}
	text := fmt.Sprintln("console and HTTP API at", site.URL())
	if config.Address == "" && !strings.HasSuffix(site.URL(), web.DefaultAddress) {
		text += fmt.Sprintf("another program has %s, so for tenor status and tenor user: export TENOR_URL=%s\n", web.DefaultAddress, site.URL())
	}
	if _, err := io.WriteString(cmd.OutOrStdout(), text); err != nil {
		return nil, errors.Join(err, site.Close())
	}
	return site, nil
}

func openToClients(cmd *cobra.Command, n *node.Node, settings *serveSettings) (*native.Server, error) {
	if err := ensureOperator(cmd.OutOrStdout(), n, message.Note(settings.operatorHash), settings.node.Logger); err != nil {
		return nil, err
	}
	return native.Listen(n, settings.native)
}

func ensureOperator(out io.Writer, n *node.Node, hash message.Note, log *slog.Logger) error {
	var exists bool
	var account query.Account
	err := n.Inspect(func(v *venue.Venue, _ message.Seq) {
		exists = v.HasOperator()
		account, _ = v.Account(firstOperator)
	})
	if exists && hash != "" && hash != account.SecretHash {
		log.Warn("operator-secret-hash is only for a venue without an operator: to replace a lost secret, give set_user to tenor run --data")
	}
	if err != nil || exists {
		return err
	}
	operator := &message.SetUser{Account: message.Account{User: firstOperator, Role: message.Operator}, SecretHash: hash}
	if hash == "" {
		operator.Secret = message.Note(secret.New())
		// Printed first, so that a failure cannot leave an operator whose secret nobody has.
		if _, err := fmt.Fprintf(out, "new user %s has this secret, which is shown only now: %s\n", firstOperator, operator.Secret); err != nil {
			return err
		}
	}
	return n.SetUp(operator)
}
