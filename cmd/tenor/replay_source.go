package main

import (
	"errors"
	"fmt"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/tenor/tenor/internal/backup"
	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/replay"
	"github.com/tenor/tenor/sequencer"
	"github.com/tenor/tenor/unit"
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
	cmd.Flags().StringArrayVar(&f.archives, "archive", nil, "an archive's `directory`, for the commands before those; may be repeated")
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
	bar := newProgress(cmd)
	if !f.quiet {
		s = backup.Watched(s, bar.reached)
	}
	err = use(s)
	bar.clear()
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
