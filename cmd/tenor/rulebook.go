package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/tenor/tenor/internal/input/rulebook"
	"github.com/tenor/tenor/message"
)

func rulebookCommand() *cobra.Command {
	var dir string
	cmd := &cobra.Command{
		Use:     "rulebook [NAME]",
		Short:   "List the rulebook profiles, or print one to edit",
		Example: "  tenor rulebook brokertec-repo-2024 > rulebooks/ours.toml",
		Args:    cobra.MaximumNArgs(1),
	}
	rulebooksFlag(cmd.Flags(), &dir)
	cmd.RunE = func(cmd *cobra.Command, names []string) error {
		library, err := rulebook.Load(dir)
		if err != nil {
			return err
		}
		var text []byte
		if len(names) == 0 {
			for _, name := range library.Names() {
				text = fmt.Appendln(text, name)
			}
		} else if text, err = library.Source(message.Rulebook(names[0])); err != nil {
			return err
		}
		_, err = cmd.OutOrStdout().Write(text)
		return err
	}
	return cmd
}
