package main

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tenor/tenor/internal/command/cli"
)

// explainMisuse makes a command, and all those under it, say plainly what was wrong with
// a command line and where to look. Cobra's own words are for programmers, and it lets a
// mistyped subcommand succeed.
func explainMisuse(cmd *cobra.Command) {
	for _, sub := range cmd.Commands() {
		explainMisuse(sub)
	}
	cmd.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		if words := cmd.Flags().Args(); cmd.HasSubCommands() && len(words) > 0 {
			return refuseUnknownCommand(cmd, words) // which is why the flag is unknown
		}
		return seeHelp(cmd, plainFlagError(err))
	})
	if cmd.HasSubCommands() {
		if cmd.Args = refuseUnknownCommand; !cmd.Runnable() { // tenor fix has a job of its own
			cmd.RunE = func(cmd *cobra.Command, _ []string) error { return cmd.Help() }
		}
		return
	}
	check := cmd.Args
	cmd.Args = func(cmd *cobra.Command, args []string) error {
		return seeHelp(cmd, cmp.Or(checkArguments(cmd, check, args), checkRequiredFlags(cmd), plainGroupError(cmd.ValidateFlagGroups())))
	}
}

func seeHelp(cmd *cobra.Command, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%w (see %s --help)", err, cmd.CommandPath())
}

func refuseUnknownCommand(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	text := fmt.Sprintf("%s has no command %.40q", cmd.CommandPath(), args[0])
	for _, cmd.SuggestionsMinimumDistance = range []int{1, 2} {
		if near := cmd.SuggestionsFor(args[0]); len(near) > 0 {
			text += ": try " + strings.Join(near, " or ")
			break
		}
	}
	return seeHelp(cmd, errors.New(text))
}

func checkArguments(cmd *cobra.Command, check cobra.PositionalArgs, args []string) error {
	if check == nil || check(cmd, args) == nil {
		return nil
	}
	form := cmd.Parent().CommandPath() + " " + cmd.Use
	for taken := range args {
		if check(cmd, args[:taken]) == nil && check(cmd, args[:taken+1]) != nil {
			return fmt.Errorf("%.40q is an argument too many for %s", args[taken], form)
		}
	}
	return fmt.Errorf("an argument is missing from %s", form)
}

func checkRequiredFlags(cmd *cobra.Command) error {
	var missing []string
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		if flag.Annotations[cobra.BashCompOneRequiredFlag] != nil && !flag.Changed {
			missing = append(missing, "--"+flag.Name)
		}
	})
	if missing == nil {
		return nil
	}
	return fmt.Errorf("%s must be given", strings.Join(missing, " and "))
}

var clashingFlags = regexp.MustCompile(`\[([^\]]+)\] were all set$`)

func plainGroupError(err error) error {
	if clash := clashingFlags.FindStringSubmatch(fmt.Sprint(err)); clash != nil {
		return fmt.Errorf("--%s cannot go together", strings.ReplaceAll(clash[1], " ", " and --"))
	}
	return err
}

func plainFlagError(err error) error {
	if invalid, ok := errors.AsType[*pflag.InvalidValueError](err); ok {
		return fmt.Errorf("--%s: %w", invalid.GetFlag().Name, cli.PlainValueError(invalid.GetFlag(), invalid.GetValue(), invalid.Unwrap()))
	}
	return err
}

// helpCommand differs from cobra's in that it fails for a command that does not exist.
func helpCommand() *cobra.Command {
	help := &cobra.Command{Use: "help [COMMAND]", Short: "Explain a command"}
	help.RunE = func(cmd *cobra.Command, path []string) error {
		topic, rest, err := cmd.Root().Find(path)
		if err := cmp.Or(err, refuseUnknownCommand(topic, rest)); err != nil {
			return err
		}
		topic.InitDefaultHelpFlag()
		return topic.Help()
	}
	help.ValidArgsFunction = func(cmd *cobra.Command, path []string, _ string) (names []string, _ cobra.ShellCompDirective) {
		if topic, _, err := cmd.Root().Find(path); err == nil {
			for _, sub := range topic.Commands() {
				if sub.IsAvailableCommand() {
					names = append(names, sub.Name())
				}
			}
		}
		return names, cobra.ShellCompDirectiveNoFileComp
	}
	return help
}
