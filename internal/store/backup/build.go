package backup

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"iter"
	"os"
	"path/filepath"
	"slices"

	"github.com/tenor/tenor/internal/output/history"
	"github.com/tenor/tenor/internal/store/epoch"
	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/replay"
)

const (
	unfinishedName = "UNFINISHED"
	markName       = "HIGHWATER"
	// storeBytes is how much is written with one sync.
	storeBytes = 8 << 20
)

// Built describes a new journal.
type Built struct {
	replay.Position
	Base journal.Seq
	Head journal.Point
	// Skipped says what was wrong with each snapshot or checkpoint that was passed over.
	Skipped []error
}

// plan is what a new journal is made from.
//
// It is built in the subdirectory UNFINISHED, where it is also checked, and then moved up with its
// high-water mark last. Until then a venue refuses the directory, first as one that is neither empty
// nor a journal, and then as a journal without a mark. Renaming the directory itself would not do,
// as it may be a mount point.
type plan struct {
	base    journal.Point
	entries iter.Seq2[journal.Batch, error]
	// keepers have snapshots and checkpoints of the same history. One must have the snapshot at the base.
	keepers []keepsakes
	// refused are commands at which this build halts.
	refused []journal.Seq
	// cutShort is empty only if the history is known to be whole.
	cutShort epoch.Cause
}

// keepsakes are what a history keeps beside its entries.
type keepsakes interface {
	Checkpoints(from journal.Seq) iter.Seq2[journal.Checkpoint, error]
	Snapshots() ([]journal.Seq, error)
	Snapshot(seq journal.Seq) ([]byte, error)
}

func build(ctx context.Context, dir string, p plan) (built Built, err error) {
	release, err := claim(dir)
	if err != nil {
		return Built{}, err
	}
	defer func() { err = errors.Join(err, release()) }()
	work := filepath.Join(dir, unfinishedName)
	if err := prepare(dir, work); err != nil {
		return Built{}, err
	}
	var end journal.Point
	err = withJournal(work, func(j *journal.Journal) (err error) {
		if end, err = p.write(ctx, j); err == nil {
			built.Skipped, err = p.furnish(j)
		}
		if err == nil && len(p.refused) > 0 {
			err = refuseAll(ctx, j, work, p.refused)
			end = j.Committed()
		}
		return err
	})
	if err == nil {
		err = withJournal(work, func(j *journal.Journal) error { return built.check(ctx, j, end) })
	}
	if err == nil && p.cutShort != "" {
		err = epoch.Sign(work, p.cutShort)
	}
	if err != nil {
		return Built{}, errors.Join(err, empty(work))
	}
	return built, moveUp(work, dir)
}

func prepare(dir, work string) error {
	names, err := list(dir)
	if err != nil {
		return err
	}
	if names = slices.DeleteFunc(names, func(name string) bool { return name == unfinishedName }); len(names) > 0 {
		return fmt.Errorf("%s is not empty (it holds %q): choose an empty or new directory", dir, names[0])
	}
	if err := makeDir(work); err != nil {
		return err
	}
	if info, err := os.Lstat(work); err != nil || !info.IsDir() {
		return errors.Join(fmt.Errorf("%s is not a directory: choose an empty or new one", work), err)
	}
	return empty(work)
}

// empty clears away an unfinished journal, its mark first. The directory stays, to keep a venue from
// starting afresh in the one above.
func empty(work string) error {
	if err := os.RemoveAll(filepath.Join(work, markName)); err != nil {
		return err
	}
	names, err := list(work)
	for _, name := range names {
		err = errors.Join(err, os.Remove(filepath.Join(work, name)))
	}
	return err
}

func withJournal(dir string, work func(*journal.Journal) error) error {
	j, err := journal.Open(dir, journal.Options{})
	if err != nil {
		return err
	}
	return errors.Join(work(j), j.Close())
}

// write stores the base and the entries, and returns the point that they should have led to.
func (p plan) write(ctx context.Context, j *journal.Journal) (journal.Point, error) {
	at := p.base
	if err := p.installBase(j); err != nil {
		return at, err
	}
	var pending []journal.Batch
	var size int
	for b, err := range p.entries {
		if err := errors.Join(err, ctx.Err()); err != nil {
			return at, err
		}
		if size+len(b.Data) > storeBytes && len(pending) > 0 {
			if err := j.Store(pending, nil); err != nil {
				return at, err
			}
			pending, size = pending[:0], 0
		}
		b.Data = bytes.Clone(b.Data)
		at, pending, size = journal.Chain(at, b), append(pending, b), size+len(b.Data)+entryHeaderBytes
	}
	if len(pending) == 0 {
		return at, nil
	}
	return at, j.Store(pending, nil)
}

func (p plan) installBase(j *journal.Journal) error {
	if p.base.Index == 0 {
		return nil
	}
	var causes error
	for _, keeper := range p.keepers {
		state, err := keeper.Snapshot(p.base.Last)
		if err == nil {
			return j.Install(p.base, state, nil)
		}
		causes = errors.Join(causes, err)
	}
	return errors.Join(fmt.Errorf("the history starts after command %d, and there is no sound snapshot as of that command", p.base.Last), causes)
}

// furnish adds the keepers' checkpoints, to which the replay is held, and a snapshot to shorten it.
func (p plan) furnish(j *journal.Journal) (skipped []error, err error) {
	for _, keeper := range p.keepers {
		checkpoints, err := checkpointsIn(keeper, p.base.Last, j.Last())
		if isDamage(err) {
			skipped = append(skipped, err)
		} else if err != nil {
			return nil, err
		}
		for _, c := range checkpoints {
			if err := j.PutCheckpoint(c); err != nil {
				return nil, err
			}
		}
		snap, passed, err := newestSnapshot(keeper, j.Last())
		if skipped = append(skipped, passed...); err == nil && snap.seq > p.base.Last {
			err = j.PutSnapshot(snap.seq, bytes.NewReader(snap.state))
		}
		if err != nil {
			return nil, err
		}
	}
	return skipped, nil
}

// check reads a journal back and replays it as a venue would. It leaves a snapshot at the end, so
// that the venue need not do so again.
func (b *Built) check(ctx context.Context, j *journal.Journal, end journal.Point) error {
	if err := j.Check(); err != nil {
		return err
	}
	if j.Committed() != end {
		return fmt.Errorf("the new journal does not end as it should, at command %d with hash %x", end.Last, end.Hash)
	}
	machine, at, err := history.At(ctx, j, replay.Range{})
	if err != nil {
		return err
	}
	b.Position, b.Base = at, j.Base().Last
	if b.Head, err = Head(opened{j}); err != nil || end.Last == b.Base {
		return err
	}
	return errors.Join(j.PutCheckpoint(journal.Checkpoint{Seq: end.Last, Digest: at.Digest}), j.PutSnapshot(end.Last, bytes.NewReader(machine.Snapshot())))
}

func moveUp(work, dir string) error {
	names, err := list(work)
	if err != nil {
		return err
	}
	move := func(name string) error { return os.Rename(filepath.Join(work, name), filepath.Join(dir, name)) }
	for _, name := range names {
		if name != markName {
			err = errors.Join(err, move(name))
		}
	}
	if err := errors.Join(err, syncDir(dir)); err != nil {
		return err
	}
	if err := move(markName); err != nil {
		return err
	}
	return errors.Join(os.Remove(work), syncDir(dir))
}
