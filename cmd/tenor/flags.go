package main

import (
	"errors"
	"fmt"
	"strconv"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tenor/tenor/replay"
	"github.com/tenor/tenor/sequencer"
	"github.com/tenor/tenor/unit"
)

func rulebooksFlag(flags *pflag.FlagSet, dir *string) {
	flags.StringVar(dir, "rulebooks", "", "`directory` of rulebook profiles (NAME.toml) to add to the built-in ones")
}

func requiredDataFlag(cmd *cobra.Command) *string {
	return requiredDirFlag(cmd, "data", "the journal's `directory`")
}

func requiredDirFlag(cmd *cobra.Command, name, usage string) *string {
	dir := new(string)
	cmd.Flags().Func(name, usage, func(text string) error {
		if *dir = text; text == "" {
			return errors.New("it must name a directory")
		}
		return nil
	})
	cobra.CheckErr(cmd.MarkFlagRequired(name))
	return dir
}

// moment is a flag that names a command, by its number or by a time.
type moment struct {
	replay.Range
	text string
}

func momentFlag(cmd *cobra.Command, name, usage string) *moment {
	m := &moment{}
	cmd.Flags().Var(m, name, usage)
	return m
}

func (m *moment) String() string { return m.text }
func (m *moment) Type() string   { return "SEQ|TIME" }

func (m *moment) Set(text string) error {
	seq, err := strconv.ParseUint(text, 10, 64)
	switch m.text = text; {
	case err == nil && seq > 0:
		m.Range = replay.Range{Until: sequencer.Seq(seq)}
	case err == nil:
		m.Range = replay.Range{UntilTime: -1, HasUntilTime: true} // before the first command
	default:
		at, err := unit.ParseTime(text)
		if err != nil {
			return fmt.Errorf("it needs a sequence number or a time: %w", err)
		}
		m.Range = replay.Range{UntilTime: sequencer.Time(at), HasUntilTime: true}
	}
	return nil
}
