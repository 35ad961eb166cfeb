package backup

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/tenor/tenor/internal/output/history"
	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/replay"
	"github.com/tenor/tenor/sequencer"
)

// Archiving says what to archive.
type Archiving struct {
	Data, To string
	// Until is rounded down to a whole batch.
	Until replay.Range
	// Remove deletes the range from the journal once the copy has been verified.
	Remove   bool
	Progress Progress

	options journal.Options // for tests
}

// scratchName is the directory in an archive where a journal on a full disk is shortened.
const scratchName = "SCRATCH"

// Archive copies a journal's oldest commands to an archive, and verifies the archive. It returns
// the last of those commands too, which the archive may go beyond.
func Archive(ctx context.Context, a Archiving) (c Copy, last journal.Seq, err error) {
	scratch := filepath.Join(a.To, scratchName)
	if a.Remove {
		if finished, err := journal.FinishShortening(a.Data, scratch, a.options); err != nil {
			return Copy{}, 0, err
		} else if finished {
			return a.describeFinished()
		}
	}
	j, err := journal.Open(a.Data, journal.Options{ReadOnly: true})
	if err != nil {
		return Copy{}, 0, err
	}
	defer func() { err = errors.Join(err, j.Close()) }()
	src := Watched(opened{j}, a.Progress)
	end, state, err := newBase(ctx, src, a.Until)
	if err != nil {
		return Copy{}, 0, fmt.Errorf("%s: %w", a.Data, err)
	}
	err = onShelf(src, a.To, func(s *shelf) (err error) {
		hadSnapshot := slices.Contains(s.snapshots, state.seq)
		if c, err = s.archive(ctx, src, end, state); err != nil {
			return err
		}
		if err := verifyCopy(ctx, a, end, state); err != nil {
			if !hadSnapshot { // it is unproved, and if it is wrong no build could verify the archive
				err = errors.Join(err, os.Remove(filepath.Join(s.dir, snapshotName(state.seq))), syncDir(s.dir))
			}
			return fmt.Errorf("the archive does not verify, and nothing was removed: %w", err)
		}
		// A reader keeps the space of the tables that are deleted.
		if err := j.Close(); err != nil || !a.Remove {
			return err
		}
		if err := journal.Shorten(a.Data, scratch, end, state.state, a.options); !errors.Is(err, journal.ErrLocked) {
			return err
		}
		return trimRunning(ctx, a.Data, extent{s.base, end}, state)
	})
	return c, end.Last, err
}

// trimPatience allows for the compaction that gives the space back.
const trimPatience = time.Hour

// trimRunning has the node that is running on a directory remove what has been archived.
func trimRunning(ctx context.Context, data string, archived extent, state snapshot) error {
	node := lookLocally(ctx, data, nil, electionPatience)
	if node == nil {
		return fmt.Errorf("the archive is verified, but nothing was removed: %s: %w, by a process that does not answer. "+
			"Run this as the venue's user, in its container if it has one, or stop the venue first, as the first release needs", data, journal.ErrLocked)
	}
	defer func() { _ = node.Close() }()
	node.line.patience = trimPatience
	if _, _, err := node.ask(question{Verb: askTrim, Archived: &[2]journal.Point{archived.base, archived.end}}, state.state); err != nil {
		return fmt.Errorf("the archive is verified, but the running node did not remove its commands: %w", err)
	}
	return nil
}

// describeFinished is for a run that had only to finish an earlier one.
func (a Archiving) describeFinished() (c Copy, last journal.Seq, err error) {
	j, err := journal.Open(a.Data, journal.Options{ReadOnly: true})
	if err != nil {
		return Copy{}, 0, err
	}
	err = onShelf(j, a.To, func(s *shelf) (err error) {
		c, err = s.describe(s.Last())
		return err
	})
	return c, j.Base().Last, errors.Join(err, j.Close())
}

// newBase returns where an archive up to until ends, and the state there.
func newBase(ctx context.Context, src Source, until replay.Range) (journal.Point, snapshot, error) {
	end, err := lastWholeBatch(ctx, src, until)
	if err != nil {
		return end, snapshot{}, err
	}
	machine, _, err := history.At(ctx, src, replay.Range{Until: sequencer.Seq(end.Last)})
	if err != nil {
		return end, snapshot{}, err
	}
	return end, snapshot{end.Last, machine.Snapshot()}, nil
}

func lastWholeBatch(ctx context.Context, src Source, until replay.Range) (journal.Point, error) {
	if err := history.CheckReaches(src, until); err != nil {
		return journal.Point{}, err
	}
	var index uint64
	for b, err := range src.Batches(src.Base().Last + 1) {
		if err := errors.Join(err, ctx.Err()); err != nil {
			return journal.Point{}, err
		}
		kept, err := within(b, until)
		if err != nil {
			return journal.Point{}, err
		}
		if kept.Count < b.Count {
			break
		}
		index = b.Index
	}
	if index == 0 {
		return journal.Point{}, fmt.Errorf("there is nothing to archive: the journal starts after command %d, and has no whole batch up to that point", src.Base().Last)
	}
	return src.PointAt(index)
}

func (s *shelf) archive(ctx context.Context, src Source, end journal.Point, state snapshot) (Copy, error) {
	had := s.Last()
	if s.base.Index > src.Base().Index {
		return Copy{}, fmt.Errorf("%s starts after command %d, so it cannot take the journal's commands from %d", s.dir, s.base.Last, src.Base().Last+1)
	}
	if err := s.extend(ctx, src, end.Index); err != nil {
		return Copy{}, err
	}
	if err := s.putSnapshot(state); err != nil {
		return Copy{}, err
	}
	return s.describe(had)
}

// verifyCopy reads the archive afresh. Replaying it also proves the snapshot that is to stand in for it.
func verifyCopy(ctx context.Context, a Archiving, end journal.Point, state snapshot) error {
	s, err := openShelf(a.To)
	if err != nil {
		return err
	}
	if _, err := replay.Verify(ctx, Watched(s, a.Progress), history.Load); err != nil {
		return err
	}
	stored, err := s.Snapshot(state.seq)
	if err != nil {
		return err
	}
	machine, err := history.Load(stored)
	if err != nil {
		return err
	}
	if string(machine.Snapshot()) != string(state.state) {
		return &journal.MismatchError{From: s.base.Last + 1, Until: state.seq, Err: errors.New("the archive gives another state than the journal does")}
	}
	return Expect(s, end.Last, end.Hash)
}
