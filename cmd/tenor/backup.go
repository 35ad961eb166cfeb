package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/tenor/tenor/internal/store/backup"
	"github.com/tenor/tenor/internal/store/cluster"
	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/unit"
)

type backupSettings struct {
	source *sourceFlags
	to     *string
	nodes  []string
	follow bool
	log    logFlags
}

func backupCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "backup {--data DIR | --node ADDRESS,...} --to BACKUP [--follow]",
		Short: "Back up a journal, while its venue runs",
		Long: `Copy a journal's commands and its newest snapshot to a backup directory. The venue may be
running. After the first run only new commands are copied, and a backup of another history
is refused. With --node the backup holds all that the cluster had committed, or the command fails.

With --follow, keep the backup within a second of the venue until interrupted, through restarts
and failovers, and warn whenever it is behind. Its directory can be copied at any moment.`,
		Example: `  tenor backup --data venue --to /mnt/remote/venue
  tenor backup --follow --node a:7501,b:7501,c:7501 --cluster-secret-file cluster.key --to /mnt/remote/venue`,
		Args: cobra.NoArgs,
	}
	s := backupSettings{source: addSourceFlags(cmd, "data"), to: requiredDirFlag(cmd, "to", "the backup's `directory`")}
	cmd.Flags().BoolVar(&s.follow, "follow", false, "go on copying new commands until interrupted")
	cmd.Flags().StringSliceVar(&s.nodes, "node", nil, "in place of --data, the `addresses` that a cluster's nodes have as their --cluster-listen; one leads to the rest")
	cmd.Flags().String("cluster-secret-file", "", "with --node, the `file` with the secret that the nodes share (default: TENOR_CLUSTER_SECRET_FILE)")
	s.log.bind(cmd.Flags())
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		c, err := s.run(cmd)
		if errors.Is(err, journal.ErrArchived) && (s.follow || len(s.nodes) > 0) {
			return fmt.Errorf("%w: first bring the backup up to date with tenor backup --data ARCHIVE --to %s", err, *s.to)
		} else if err != nil {
			return err
		}
		if c.Damage != nil {
			cmd.PrintErrln("warning: the running node was read in place of its files:", c.Damage)
		}
		if c.Behind != nil {
			cmd.PrintErrf("warning: the backup may lack acknowledged commands: %s. With --node it holds all that the cluster has committed, or fails\n", c.Behind)
		}
		var last string
		if c.Time != 0 {
			last = fmt.Sprintf("last command at %s\n", unit.Time(c.Time))
		}
		return printCopy(cmd, *s.to, c, last)
	}
	return cmd
}

func (s *backupSettings) run(cmd *cobra.Command) (backup.Copy, error) {
	if cmd.Flag("node").Changed {
		nodes, err := s.feeds(cmd)
		if err != nil {
			return backup.Copy{}, err
		}
		if s.follow {
			return backup.Follow(cmd.Context(), backup.Following{Nodes: nodes, To: *s.to, Log: s.log.logger(cmd)})
		}
		return backup.OfNodes(cmd.Context(), nodes, *s.to)
	}
	if !s.follow || s.source.dir == "" || len(s.source.archives) > 0 {
		c, err := backup.OfDirectory(cmd.Context(), s.source.dir, *s.to, func(use func(backup.Source) error) error { return s.source.readInto(cmd, *s.to, use) })
		if err != nil || !s.follow {
			return c, err
		}
	}
	if err := backup.CheckApart(*s.to, s.source.dir); err != nil {
		return backup.Copy{}, err
	}
	return backup.Follow(cmd.Context(), backup.Following{Data: s.source.dir, To: *s.to, Log: s.log.logger(cmd)})
}

func (s *backupSettings) feeds(cmd *cobra.Command) ([]backup.Dialer, error) {
	keyFile := flagOrEnvironment(cmd, "cluster-secret-file", "TENOR_CLUSTER_SECRET_FILE")
	switch {
	case s.source.dir != "" || len(s.source.archives) > 0:
		return nil, errors.New("--node takes the place of --data and --archive: give one or the other")
	case len(s.nodes) == 0 || keyFile == "":
		return nil, errors.New("--node needs an address, and --cluster-secret-file or TENOR_CLUSTER_SECRET_FILE")
	}
	for _, address := range s.nodes {
		if err := checkReachable(address); err != nil {
			return nil, fmt.Errorf("--node: %w", err)
		}
	}
	key, err := cluster.ReadKey(keyFile)
	if err != nil {
		return nil, err
	}
	return cluster.Feeds(cmd.Context(), key, s.nodes), nil
}
