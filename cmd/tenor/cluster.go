package main

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/tenor/tenor/internal/command/cli"
	"github.com/tenor/tenor/internal/input/secret"
	"github.com/tenor/tenor/internal/store/cluster"
	"github.com/tenor/tenor/internal/store/cluster/replica"
)

func clusterCommand() *cobra.Command {
	var remote bool
	add := askCommand("add ID=ADDRESS", "Add a node, which starts from an empty directory", cobra.ExactArgs(1), func(args []string) (cluster.Request, error) {
		role := replica.Joining
		if remote {
			role = replica.Remote
		}
		member, err := parseMember(args[0], role)
		return cluster.Request{Add: &member}, err
	})
	add.Flags().BoolVar(&remote, "replica", false, "add it as a replica that never votes, for a remote site")
	cmd := &cobra.Command{
		Use:   "cluster",
		Short: "Show and change a cluster",
		Long:  "Show and change a cluster. Each node is a tenor serve with --node-id, as docs/cluster.md describes.",
		Example: `  tenor cluster secret cluster.key
  export TENOR_NODE=127.0.0.1:7501 TENOR_CLUSTER_SECRET_FILE=cluster.key
  tenor cluster status
  tenor cluster add 4=127.0.0.1:7504`,
	}
	cmd.AddCommand(
		askCommand("status", "Show each node's role and progress", cobra.NoArgs, func([]string) (cluster.Request, error) { return cluster.Request{}, nil }),
		add,
		askCommand("remove ID", "Remove a node for good", cobra.ExactArgs(1), func(args []string) (cluster.Request, error) {
			id, err := parseNodeID(args[0])
			return cluster.Request{Remove: id}, err
		}),
		askCommand("transfer [ID]", "Hand leadership to a voter, by default the one furthest on", cobra.MaximumNArgs(1), func(args []string) (_ cluster.Request, err error) {
			var id replica.NodeID
			if len(args) != 0 {
				id, err = parseNodeID(args[0])
			}
			return cluster.Request{Transfer: &id}, err
		}),
		clusterOperatorCommand(), promoteCommand(), clusterSecretCommand(),
	)
	return cmd
}

// askCommand makes a command that puts one request to a running cluster, and prints its status.
func askCommand(use, short string, args cobra.PositionalArgs, requestFor func(args []string) (cluster.Request, error)) *cobra.Command {
	cmd := &cobra.Command{Use: use, Short: short, Args: args}
	ask, asJSON := clusterFlags(cmd), cli.JSONFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		request, err := requestFor(args)
		if err != nil {
			return err
		}
		answer, err := ask(request)
		if err != nil {
			return err
		}
		if *asJSON {
			return json.NewEncoder(cmd.OutOrStdout()).Encode(answer)
		}
		return printStatus(cmd.OutOrStdout(), answer)
	}
	return cmd
}

// clusterFlags gives a command the flags that name a running cluster, and returns how to ask that.
func clusterFlags(cmd *cobra.Command) (ask func(cluster.Request) (cluster.Answer, error)) {
	cmd.Flags().String("node", "", "the `address` that any node has as its --cluster-listen (default: TENOR_NODE)")
	cmd.Flags().String("cluster-secret-file", "", "`file` with the secret that the nodes share (default: TENOR_CLUSTER_SECRET_FILE)")
	return func(request cluster.Request) (cluster.Answer, error) {
		node, keyFile := flagOrEnvironment(cmd, "node", "TENOR_NODE"), flagOrEnvironment(cmd, "cluster-secret-file", "TENOR_CLUSTER_SECRET_FILE")
		if node == "" || keyFile == "" {
			return cluster.Answer{}, errors.New("give --node and --cluster-secret-file, or TENOR_NODE and TENOR_CLUSTER_SECRET_FILE")
		}
		key, err := cluster.ReadKey(keyFile)
		if err != nil {
			return cluster.Answer{}, err
		}
		return cluster.Ask(cmd.Context(), key, node, request)
	}
}

// flagOrEnvironment does not pass over a flag that is empty, so a script's unset variable cannot change another cluster.
func flagOrEnvironment(cmd *cobra.Command, name, variable string) string {
	if flag := cmd.Flag(name); flag.Changed {
		return flag.Value.String()
	}
	return os.Getenv(variable)
}

func printStatus(out io.Writer, a cluster.Answer) error {
	text := fmt.Sprintf("Node %d leads in term %d. Commands are committed up to number %d.\n", a.Leader, a.Term, a.Committed)
	if a.Leader != a.ID {
		text = fmt.Sprintf("No leader answers. Node %d is in term %d, and knows commands to be committed up to number %d.\n", a.ID, a.Term, a.Committed)
	} else if a.Membership.Forming {
		text += "The cluster takes no commands until every node has joined.\n"
	}
	if a.Rules.Newest == 0 {
		text += fmt.Sprintf("Node %d runs the first release, which has only rule version 1, and does not know what the others support.\n", a.ID)
	} else {
		text += fmt.Sprintf("The venue has %s.\n", a.Rules)
	}
	text += "\nnode\trole\taddress\tsupports rules\trunning\tapplied\tdigest agreed to\tentries behind\n"
	for _, member := range a.Membership.Members {
		supports := "unknown"
		if version := a.Rules.Members[member.ID]; version != 0 {
			supports = fmt.Sprint(version)
		}
		text += fmt.Sprintf("%d\t%s\t%s\t%s", member.ID, member.Role, member.Address, supports)
		if p, known := a.Progress[member.ID]; known {
			text += fmt.Sprintf("\t%s\t%d\t%d\t%d", map[bool]string{true: "yes", false: "no"}[p.Active], p.Applied, p.Agreed, p.Behind)
		}
		text += "\n"
	}
	columns := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	_, err := io.WriteString(columns, text)
	return cmp.Or(err, columns.Flush())
}

func clusterSecretCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "secret FILE",
		Short: "Write a new secret for a cluster's nodes to share",
		Args:  cobra.ExactArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			file, err := os.OpenFile(args[0], os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
			if errors.Is(err, fs.ErrExist) {
				return fmt.Errorf("%s exists, and a cluster may be using it: choose another name", args[0])
			} else if err != nil {
				return err
			}
			_, err = fmt.Fprintln(file, secret.New()+secret.New())
			return cmp.Or(err, file.Close())
		},
	}
}
