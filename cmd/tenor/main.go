// Command tenor runs, replays, checks and measures a trading venue.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tenor/tenor/bench"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second signal ends the process at once
	if err := rootCommand().ExecuteContext(ctx); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:           "tenor",
		Short:         "A trading venue for European repo and government bonds",
		Version:       thisBuild().String(),
		SilenceUsage:  true,
		SilenceErrors: true,
	}
	root.SetVersionTemplate("{{.Version}}\n")
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w (see %s --help)", err, cmd.CommandPath())
	})
	root.AddCommand(
		demoCommand(), serveCommand(), fixCommand(), clusterCommand(), sendCommand(), watchCommand(), statusCommand(), userCommand(), secretCommand(),
		runCommand(), replayCommand(), verifyCommand(), rulebookCommand(), bench.Command(), drillCommand(), priceCommand(), importCommand(), reportCommand(),
		backupCommand(), restoreCommand(), archiveCommand(), mendCommand(), cutCommand(), bookCommand(), storyCommand(),
		versionCommand(), snapshotCommand(),
	)
	return root
}

func rulebooksFlag(flags *pflag.FlagSet, dir *string) {
	flags.StringVar(dir, "rulebooks", "", "`directory` of rulebook profiles (NAME.toml) to add to the built-in ones")
}

func requiredDataFlag(cmd *cobra.Command) *string {
	dir := cmd.Flags().String("data", "", "the journal's `directory`")
	cobra.CheckErr(cmd.MarkFlagRequired("data"))
	return dir
}

// unlessInterrupted is for commands whose normal end is Ctrl-C.
func unlessInterrupted(err error) error {
	if errors.Is(err, context.Canceled) {
		return nil
	}
	return err
}
