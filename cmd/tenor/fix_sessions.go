package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/tenor/tenor/internal/command/cli"
	"github.com/tenor/tenor/internal/gateway/fix"
)

func fixSessionsCommand() *cobra.Command {
	return operateFIX(&cobra.Command{
		Use:     "sessions --data DIR",
		Short:   "List the FIX sessions and their sequence numbers",
		Long:    "List the FIX sessions and their sequence numbers, whether or not the gateway is running.",
		Example: "  tenor fix sessions --data fix",
	}, nil)
}

func fixSetNumbersCommand() *cobra.Command {
	var set fix.Session
	cmd := operateFIX(&cobra.Command{
		Use:   "set-numbers --data DIR --user USER --firm FIRM",
		Short: "Set a FIX session's sequence numbers",
		Long: `Set the next sequence numbers of a session that is not logged on, whether or not
the gateway is running. A session that the directory does not have is made.`,
		Example: "  tenor fix set-numbers --data fix --user alice --firm ALPHA --next-in 1042 --next-out 2310",
	}, &set)
	flags := cmd.Flags()
	flags.StringVar((*string)(&set.User), "user", "", "the session's Username")
	flags.StringVar((*string)(&set.Firm), "firm", "", "its SenderCompID")
	flags.StringVar(&set.Desk, "desk", "", "its SenderSubID, if it has one")
	flags.BoolVar(&set.DropCopy, "drop-copy", false, "it is a drop copy")
	flags.Uint64Var((*uint64)(&set.NextIn), "next-in", 0, "the `number` that the gateway is to expect next")
	flags.Uint64Var((*uint64)(&set.NextOut), "next-out", 0, "the `number` that it is to send next")
	return cmd
}

func operateFIX(cmd *cobra.Command, set *fix.Session) *cobra.Command {
	dir, asJSON := cmd.Flags().String("data", "", "the gateway's `directory`"), cli.JSONFlag(cmd)
	cmd.Args = cobra.NoArgs
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if *dir == "" {
			return errors.New("name the gateway's directory, with --data")
		}
		sessions, err := fix.Operate(cmd.Context(), *dir, set)
		if err != nil {
			return err
		}
		if *asJSON {
			for _, s := range sessions {
				err = errors.Join(err, json.NewEncoder(cmd.OutOrStdout()).Encode(s))
			}
			return err
		}
		table := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
		_, err = fmt.Fprintln(table, "user\tfirm\tdesk\tdrop copy\tnext in\tnext out\tconnected")
		word := map[bool]string{true: "yes", false: "no"}
		for _, s := range sessions {
			_, fault := fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%d\t%d\t%s\n", s.User, s.Firm, s.Desk, word[s.DropCopy], s.NextIn, s.NextOut, word[s.Connected])
			err = errors.Join(err, fault)
		}
		return errors.Join(err, table.Flush())
	}
	return cmd
}
