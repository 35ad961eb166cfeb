// Command tenor runs, replays, checks and measures a trading venue.
package main

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/tenor/tenor/bench"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second signal ends the process at once
	if err := rootCommand().ExecuteContext(ctx); err != nil {
		fmt.Fprintln(os.Stderr, err)
		if os.Getenv("GOTRACEBACK") != "" {
			fmt.Fprint(os.Stderr, stackOf(err))
		}
		os.Exit(1)
	}
}

func rootCommand() *cobra.Command {
	cobra.EnableCommandSorting = false // each list is in the order that a newcomer needs
	root := &cobra.Command{
		Use:   "tenor",
		Short: "A trading venue for European repo and government bonds",
		Long: `Tenor is a trading venue for European repo and government bonds. Start with tenor demo.

Each command exits with 0 if it did its job, and otherwise with 1 and the cause on standard
error. An order that the venue refuses is an event, and not a failure.`,
		Version:       thisBuild().String(),
		SilenceUsage:  true,
		SilenceErrors: true,
	}
	root.SetVersionTemplate("{{.Version}}\n")
	group := func(title string, commands ...*cobra.Command) {
		root.AddGroup(&cobra.Group{ID: title, Title: title + ":"})
		for _, cmd := range commands {
			cmd.GroupID = title
		}
		root.AddCommand(commands...)
	}
	group("Try it", demoCommand(), runCommand(), priceCommand())
	group("Run a venue", serveCommand(), fixCommand(), clusterCommand(), rulebookCommand(), secretCommand())
	group("Use a running venue", sendCommand(), watchCommand(), statusCommand(), userCommand(), importCommand())
	group("Look back", replayCommand(), bookCommand(), storyCommand(), reportCommand())
	group("Protect and recover", verifyCommand(), backupCommand(), restoreCommand(), archiveCommand(), mendCommand(), cutCommand(), refuseCommand())
	group("Measure", bench.Command(), drillCommand())
	root.AddCommand(versionCommand(), snapshotCommand())
	root.SetHelpCommand(helpCommand())
	root.InitDefaultCompletionCmd()
	explainMisuse(root)
	return root
}

// unlessInterrupted is for commands whose normal end is Ctrl-C, whatever that cuts short.
func unlessInterrupted(cmd *cobra.Command, err error) error {
	select {
	case <-cmd.Context().Done():
		return nil
	default:
		return err
	}
}
