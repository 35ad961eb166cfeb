package main

import (
	"fmt"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/check/release/recorded"
)

func TestTheCommandsAndFlagsAreAsRecorded(t *testing.T) {
	require.NoError(t, recorded.Hold("../../internal/check/release/testdata/flags.txt", commandFeatures(rootCommand())))
}

// commandFeatures leaves out the hidden commands and flags, which tenor uses only to run itself.
func commandFeatures(cmd *cobra.Command) (features []string) {
	if cmd.Hidden {
		return nil
	}
	path, needed := cmd.CommandPath(), []string{}
	flags := pflag.NewFlagSet(path, pflag.ContinueOnError)
	flags.AddFlagSet(cmd.LocalFlags())
	flags.AddFlagSet(cmd.InheritedFlags())
	flags.VisitAll(func(flag *pflag.Flag) {
		if flag.Hidden {
			return
		}
		features = append(features, fmt.Sprintf("%s --%s %s, by default %q", path, flag.Name, flag.Value.Type(), flag.DefValue))
		if flag.Shorthand != "" {
			features = append(features, fmt.Sprintf("%s --%s is also -%s", path, flag.Name, flag.Shorthand))
		}
		if flag.Annotations[cobra.BashCompOneRequiredFlag] != nil {
			needed = append(needed, "--"+flag.Name)
		}
	})
	features = append(features, fmt.Sprintf("%s needs %v", path, needed))
	for _, alias := range cmd.Aliases {
		features = append(features, path+" is also "+alias)
	}
	for _, sub := range cmd.Commands() {
		features = append(features, commandFeatures(sub)...)
	}
	return features
}
