package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/tenor/tenor/internal/input/secret"
)

func secretCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "secret",
		Short: "Make a secret for a user, and the hash to give the venue",
		Long: `Make a secret for a user, and the hash to give the venue, which never needs the secret itself.
The hash goes in set_user's secret_hash, or in tenor serve --operator-secret-hash.`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			plain := secret.New()
			hash, err := secret.Hash(plain)
			if err == nil {
				_, err = fmt.Fprintf(cmd.OutOrStdout(), "secret       %s\nsecret_hash  %s\n", plain, hash)
			}
			return err
		},
	}
}
