package journal

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/cockroachdb/pebble/v2"

	"github.com/tenor/tenor/internal/store/tuning"
)

const (
	// retainedBatchBytes bounds the buffer that is kept between commits.
	retainedBatchBytes = 16 << 20

	recentEntries      = 4096
	smallRecentEntries = 8
)

// Options says how to open a journal. The zero Options opens it for writing.
type Options struct {
	// ReadOnly changes nothing in the directory, and works beside a writer. The journal then stays
	// as it was when opened, with everything that had been acknowledged by then.
	ReadOnly bool
	// Vet, if set, may read the journal before Open changes any file of it, and is the place to
	// recover a state machine. If it returns an error, so does Open, and an existing journal is as
	// it was found. It must neither close nor keep the Journal that it is given.
	Vet func(*Journal) error

	placement
}

type placement = tuning.Placement

// Open opens the journal in dir. Unless o.ReadOnly, it creates one if dir is absent or empty, and
// returns ErrLocked if another writer has it open.
//
// It verifies that the history reaches the high-water mark, and changes nothing if it does not.
// Damage deep in older batches is found by Batches and Check.
func Open(dir string, o Options) (*Journal, error) {
	return inDirectory(dir, o, func(d directory) (*Journal, error) {
		if err := d.ensureExists(o.ReadOnly); err != nil {
			return nil, err
		}
		if !o.ReadOnly {
			return d.openWriter(o.vet)
		}
		j, err := d.openReader()
		if err != nil {
			return nil, err
		}
		if err := o.vet(j); err != nil {
			return nil, errors.Join(err, j.Close())
		}
		return j, nil
	})
}

func (o Options) vet(j *Journal) error {
	if o.Vet == nil {
		return nil
	}
	return o.Vet(j)
}

func inDirectory[T any](dir string, o Options, open func(directory) (*T, error)) (*T, error) {
	if dir == "" {
		return nil, errors.New("journal: no directory given")
	}
	fs, small := tuning.Read(o.placement)
	opened, err := open(directory{fs, dir, small})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", dir, err)
	}
	return opened, nil
}

func (d directory) openWriter(vet func(*Journal) error) (j *Journal, err error) {
	unlock, err := d.lock()
	if err != nil {
		return nil, err
	}
	if err = d.ensureJournal(false); err == nil {
		j, err = d.load(vet)
	}
	if err != nil {
		return nil, errors.Join(err, unlock())
	}
	withdraw := d.announceWriter()
	j.unlock = func() error { return errors.Join(withdraw(), unlock()) }
	return j, nil
}

func (d directory) load(vet func(*Journal) error) (*Journal, error) {
	found, markSlot, err := d.inspect(vet)
	if err != nil {
		return nil, err
	}
	return d.loadWritable(found, markSlot)
}

// inspect always comes before loadWritable, since a writable Pebble deletes a log that it could not
// read to the end, and any table that a damaged manifest fails to mention. It sweeps a journal that passes.
func (d directory) inspect(vet func(*Journal) error) (found reach, markSlot int, err error) {
	mark, markSlot, err := readMark(d.fs, d.path)
	if err != nil {
		return reach{}, 0, d.diagnose(err)
	}
	j, err := d.verified(readAccess, mark)
	if err != nil {
		return reach{}, 0, d.diagnose(err)
	}
	plan, err := j.store.planSweep()
	if err := cmp.Or(vet(j), err, j.store.close()); err != nil {
		return reach{}, 0, err
	}
	return j.view.reach, markSlot, d.sweep(plan)
}

func (d directory) loadWritable(found reach, markSlot int) (*Journal, error) {
	// Left beside the mark, either would one day make a lost mark look like something unfinished.
	if err := d.remove(draftName, asideName); err != nil {
		return nil, err
	}
	j, err := d.verified(writeAccess, found)
	if err != nil {
		d.sweepAfterFailure(found)
		return nil, d.explainFull(err, found.committed.Last)
	}
	if j.mark, err = d.openMark(markSlot, j.view.reach, j.store.disk.stop); err != nil {
		return nil, errors.Join(err, j.store.close())
	}
	j.pending = j.store.db.NewBatch(pebble.WithMaxRetainedSizeBytes(retainedBatchBytes))
	return j, nil
}

// verified opens the store, and returns a journal on it if its history reaches mark.
func (d directory) verified(mode access, mark reach) (*Journal, error) {
	s, err := d.openStore(mode)
	if err != nil {
		return nil, err
	}
	found, err := s.verify(mark)
	if err != nil {
		_ = s.close()
		return nil, err
	}
	j, remembered := &Journal{store: s, unhurried: pebble.NoSync}, recentEntries
	if d.small {
		// Whether an unsynced write survives would depend on when Pebble changes logs.
		j.unhurried, remembered = pebble.Sync, smallRecentEntries
	}
	j.recent.ring = make([]Point, remembered)
	j.show(found)
	return j, nil
}
