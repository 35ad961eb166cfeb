package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/tenor/tenor/internal/input/secret"
	"github.com/tenor/tenor/internal/store/cluster"
	"github.com/tenor/tenor/message"
)

func clusterOperatorCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "operator [NAME]",
		Short: "Replace an operator's lost secret, and print the new one",
		Long: `Give an operator a new secret, on the strength of the cluster's, while trading goes on.
NAME is by default "operator". If there is no such user, it is added as an operator.`,
		Args: cobra.MaximumNArgs(1),
	}
	ask := clusterFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		operator, plain := cluster.Operator{User: firstOperator}, secret.New()
		if len(args) != 0 {
			operator.User = message.User(args[0])
		}
		if operator.SecretHash, err = secret.Hash(plain); err != nil {
			return err
		}
		answer, err := ask(cluster.Request{Operator: &operator})
		if err != nil {
			return err
		}
		if !answer.OperatorSet {
			return errors.New("the secret is as it was, since that node or its leader runs the first release: " +
				"hand over to an upgraded node with tenor cluster transfer, and name it with --node")
		}
		_, err = fmt.Fprintf(cmd.OutOrStdout(), "user %s has this secret, which is shown only now: %s\n", operator.User, plain)
		return err
	}
	return cmd
}
