package main

import (
	"cmp"
	"errors"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tenor/tenor/internal/command/cli"
	"github.com/tenor/tenor/internal/command/server"
	"github.com/tenor/tenor/internal/gateway/native"
	"github.com/tenor/tenor/internal/gateway/web"
	"github.com/tenor/tenor/internal/input/secret"
	"github.com/tenor/tenor/internal/store/node"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/sequencer"
)

const firstOperator = server.FirstOperator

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
	flags.Uint32Var(&s.node.ReserveOrders, "reserve-orders", 0, "make room for this many resting `orders` at the start, so that their tables need not grow during trading")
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
		return server.Alone(cmd.Context(), settings.server(cmd))
	}
	return cmd
}

func (s *serveSettings) server(cmd *cobra.Command) server.Config {
	return server.Config{
		Node: s.node, Live: s.live, Native: s.native, Web: s.web, OperatorHash: message.Note(s.operatorHash), Out: cmd.OutOrStdout(), Tend: s.tendStorage,
	}
}

func httpFlag(flags *pflag.FlagSet, address *string) {
	flags.StringVar(address, "http", "", "`address` of the console and the HTTP API (default "+web.DefaultAddress+", or any port if that is taken)")
}
