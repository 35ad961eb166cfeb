package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tenor/tenor/internal/command/cli"
	"github.com/tenor/tenor/internal/command/webclient"
	"github.com/tenor/tenor/internal/input/secret"
	"github.com/tenor/tenor/message"
)

func userCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "user", Short: "List, add, change and remove users"}
	cmd.AddCommand(userListCommand(), userSetCommand(), userRemoveCommand())
	return cmd
}

func userListCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "list", Short: "List the users", Long: "List the users." + cli.LoginHelp, Args: cobra.NoArgs}
	api, asJSON := cli.APIFlags(cmd), cli.JSONFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		venue, err := api.Client()
		if err != nil {
			return err
		}
		users, err := webclient.List[json.RawMessage](cmd.Context(), venue, "/v1/users")
		if err != nil {
			return err
		}
		lines := []string{"user\trole\tparticipants\tcompany\n"}
		if *asJSON {
			lines = nil
		}
		for _, text := range users {
			var u struct {
				User, Role, Company string
				Participants        []string
			}
			if err := json.Unmarshal(text, &u); err != nil {
				return err
			}
			line := fmt.Sprintf("%s\t%s\t%s\t%s\n", u.User, u.Role, strings.Join(u.Participants, ", "), u.Company)
			if *asJSON {
				line = string(text) + "\n"
			}
			lines = append(lines, line)
		}
		return printColumns(cmd, lines)
	}
	return cmd
}

func userSetCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "set NAME --role ROLE",
		Short: "Add a user or replace one, and print its new secret",
		Long: `Add a user, or replace its role, firms and secret, which ends its connections.
The new secret is made here and printed once. Only its hash is sent.` + cli.LoginHelp,
		Example: "  tenor user set desk-1 --role trader --participant ALPHA",
		Args:    cobra.ExactArgs(1),
	}
	var user message.SetUser
	api, flags := cli.APIFlags(cmd), cmd.Flags()
	flags.Func("role", "the `role`: operator, trader or read_only", func(text string) error { return user.Role.UnmarshalText([]byte(text)) })
	flags.Func("participant", "a `firm` that the user acts for; give it once for each", func(text string) error {
		user.Participants = append(user.Participants, message.Participant(text))
		return nil
	})
	flags.StringVar((*string)(&user.Company), "company", "", "the commissioned `company` that the user works for")
	keep := flags.Bool("keep-secret", false, "leave an existing user's secret as it is")
	cobra.CheckErr(cmd.MarkFlagRequired("role"))
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		venue, err := api.Client()
		if err != nil {
			return err
		}
		if user.User = message.User(args[0]); *keep {
			return sendAndSay(cmd, venue, &user, "set user "+args[0])
		}
		plain := secret.New()
		if user.SecretHash, err = secret.Hash(plain); err != nil {
			return err
		}
		// Printed first, so that a lost answer cannot leave a user whose secret nobody has.
		if _, err := fmt.Fprintln(cmd.OutOrStdout(), "new secret, shown only now:", plain); err != nil {
			return err
		}
		if err = sendAndSay(cmd, venue, &user, "set user "+args[0]); errors.Is(err, webclient.ErrRefused) {
			return fmt.Errorf("%w\nthe user is as it was, and that secret is not in use", err)
		}
		return err
	}
	return cmd
}

func userRemoveCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "remove NAME", Short: "Remove a user, and end its connections", Long: "Remove a user, and end its connections." + cli.LoginHelp, Args: cobra.ExactArgs(1)}
	api := cli.APIFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		venue, err := api.Client()
		if err != nil {
			return err
		}
		return sendAndSay(cmd, venue, &message.RemoveUser{User: message.User(args[0])}, "removed user "+args[0])
	}
	return cmd
}

func sendAndSay(cmd *cobra.Command, venue *webclient.Client, command message.Command, done string) error {
	if err := venue.Send(cmd.Context(), command); err != nil {
		return err
	}
	_, err := fmt.Fprintln(cmd.OutOrStdout(), done)
	return err
}
