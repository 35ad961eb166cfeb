package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/tenor/tenor/internal/command/progress"
	"github.com/tenor/tenor/internal/store/backup"
	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/replay"
	"github.com/tenor/tenor/sequencer"
)

// sourceFlags say which history a command reads.
type sourceFlags struct {
	name     string
	dir      string
	archives []string
	quiet    bool // no progress
}

func addSourceFlags(cmd *cobra.Command, name string) *sourceFlags {
	f := &sourceFlags{name: name}
	cmd.Flags().StringVar(&f.dir, name, "", "the `directory` of a journal, a backup or an archive")
	cmd.Flags().StringArrayVar(&f.archives, "archive", nil, "an archive's `directory`, for commands that were removed from the journal; may be repeated")
	return f
}

// read opens the history for use, and shows progress meanwhile.
func (f *sourceFlags) read(cmd *cobra.Command, use func(backup.Source) error) error {
	if f.dir == "" {
		return fmt.Errorf("--%s must name the journal's directory, or a backup's (see %s --help)", f.name, cmd.CommandPath())
	}
	s, err := backup.Open(f.dir, f.archives...)
	if err != nil {
		return err
	}
	bar := progress.New(cmd.Name())
	if !f.quiet {
		s = backup.Watched(s, bar.Reached)
	}
	err = use(s)
	bar.Clear()
	if errors.Is(err, journal.ErrArchived) {
		err = fmt.Errorf("%w (give the archive's directory with --archive)", err)
	}
	return errors.Join(err, s.Close())
}

// readUntil is read for an answer that would be wrong if commands within until were lost.
func (f *sourceFlags) readUntil(cmd *cobra.Command, until replay.Range, use func(backup.Source) error) error {
	return f.read(cmd, func(s backup.Source) error {
		if err := s.Doubt(); err != nil && (until.Until == 0 || journal.Seq(until.Until) > s.Last()) {
			return err
		}
		return use(s)
	})
}

// readInto is read for a command that writes to another directory.
func (f *sourceFlags) readInto(cmd *cobra.Command, target string, use func(backup.Source) error) error {
	if err := backup.CheckApart(target, append(f.archives, f.dir)...); err != nil {
		return err
	}
	return f.read(cmd, use)
}

// unarchived narrows span to the commands that s holds, and says so if there were earlier ones.
func unarchived(cmd *cobra.Command, s backup.Source, span replay.Range) replay.Range {
	if base := sequencer.Seq(s.Base().Last); base > 0 && (span.Until == 0 || span.Until > base) {
		cmd.PrintErrf("commands 1 to %d are archived, and their events are left out (give the archive's directory with --archive)\n", base)
		span.From = base + 1
	}
	return span
}
