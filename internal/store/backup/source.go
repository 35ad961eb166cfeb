package backup

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"slices"

	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/replay"
)

// Source is a history that can be copied as well as replayed. Most methods are a *journal.Journal's.
type Source interface {
	replay.History
	Committed() journal.Point
	PointAt(index uint64) (journal.Point, error)
	Entries(from, to uint64) iter.Seq2[journal.Batch, error]
	Close() error
	// Doubt says why the history may once have gone on beyond Committed, if it may.
	Doubt() error
}

// origin is as much of a Source as a backup is copied from, and as a running node gives.
type origin interface {
	keepsakes
	Base() journal.Point
	Committed() journal.Point
	Last() journal.Seq
	PointAt(index uint64) (journal.Point, error)
	Entries(from, to uint64) iter.Seq2[journal.Batch, error]
}

// opened is a journal as a Source. One that opens has reached its high-water mark.
type opened struct{ *journal.Journal }

func (opened) Doubt() error { return nil }

// Open reads a journal, a backup or an archive, and before it whatever the archives hold of its past.
func Open(dir string, archives ...string) (Source, error) {
	s, err := openEither(dir)
	if err != nil {
		return nil, err
	}
	whole, err := withArchives(s, archives)
	if err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return whole, nil
}

func openEither(dir string) (Source, error) {
	if names, _ := list(dir); isShelf(names) { // the journal says why a directory cannot be listed
		return openShelf(dir)
	}
	j, err := journal.Open(dir, journal.Options{ReadOnly: true})
	return opened{j}, err
}

func withArchives(s Source, dirs []string) (Source, error) {
	var archives []*shelf
	for _, dir := range dirs {
		names, err := list(dir)
		if err == nil && !isShelf(names) {
			err = fmt.Errorf("%s is not an archive or a backup", dir)
		}
		if err != nil {
			return nil, err
		}
		archive, err := openShelf(dir)
		if err != nil {
			return nil, err
		}
		archives = append(archives, archive)
	}
	slices.SortFunc(archives, func(a, b *shelf) int { return cmp.Compare(b.end.Index, a.end.Index) })
	for _, archive := range archives {
		if archive.end.Index < s.Base().Index {
			return nil, fmt.Errorf("%s ends at command %d, and the rest starts after command %d: give the archive in between too", archive.dir, archive.Last(), s.Base().Last)
		}
		if err := checkSameHistory(archive.dir, archive, s); err != nil {
			return nil, err
		}
		if archive.base.Index < s.Base().Index {
			s = joined{s, archive}
		}
	}
	return s, nil
}

// checkSameHistory compares the first point that two histories share, unless they start together.
// That one says nothing, so it then compares the last.
func checkSameHistory(name string, a, b Source) error {
	index := max(a.Base().Index, b.Base().Index)
	if a.Base().Index == b.Base().Index {
		index = min(a.Committed().Index, b.Committed().Index)
	}
	return checkAgree(name, a, b, index)
}

func checkAgree(name string, a, b origin, index uint64) error {
	x, errA := a.PointAt(index)
	y, errB := b.PointAt(index)
	if err := cmp.Or(errA, errB); err != nil {
		return err
	}
	if x != y {
		return errOtherHistory(name, min(x.Last, y.Last))
	}
	return nil
}

func errOtherHistory(name string, by journal.Seq) error {
	return fmt.Errorf("%s holds another history: it differs at command %d or before", name, by)
}

// Head returns the point after the last command. Replicas agree on it, whatever control entries follow.
func Head(s Source) (journal.Point, error) { return pointHolding(s, s.Last()) }

// pointHolding returns the point after the entry that holds a command.
func pointHolding(s Source, seq journal.Seq) (journal.Point, error) {
	if base := s.Base(); seq == base.Last {
		return base, nil
	}
	for b, err := range s.Batches(seq) {
		if err != nil {
			return journal.Point{}, err
		}
		return s.PointAt(b.Index)
	}
	return journal.Point{}, fmt.Errorf("it ends at command %d, before command %d", s.Last(), seq)
}

// Expect returns nil only if the history passes through a head that was recorded earlier. The
// history must have passed its Check.
func Expect(s Source, last journal.Seq, hash [32]byte) error {
	if last == 0 && hash == [32]byte{} {
		return nil
	}
	at, err := pointHolding(s, last)
	// A replica that has only a snapshot so far may have given a control entry as its head.
	for err == nil && at.Last == last && at.Hash != hash && at.Index < s.Committed().Index {
		at, err = s.PointAt(at.Index + 1)
	}
	switch {
	case err != nil:
		return fmt.Errorf("the history cannot show the expected head: %w", err)
	case at.Last != last || at.Hash != hash:
		return fmt.Errorf("the history does not contain the expected head: it differs at command %d or before", last)
	}
	return nil
}
