package journal

import (
	"errors"
	"fmt"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/vfs"
)

// retainedBatchBytes bounds the buffer that Append keeps between calls.
const retainedBatchBytes = 16 << 20

// Options says how to open a journal.
type Options struct {
	FS       vfs.FS // nil means the real disk
	ReadOnly bool   // change nothing in the directory, and share it with other readers
}

// Open opens the journal in dir. Unless o.ReadOnly, it creates one if dir is absent or empty.
//
// It verifies that the history reaches the high-water mark, and changes nothing if it does not.
// Damage deep in older batches is found by Batches and Check.
func Open(dir string, o Options) (*Journal, error) {
	if dir == "" {
		return nil, errors.New("journal: no directory given")
	}
	d := directory{o.FS, dir}
	if d.fs == nil {
		d.fs = vfs.Default
	}
	j, err := d.open(o.ReadOnly)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", dir, err)
	}
	return j, nil
}

func (d directory) open(readOnly bool) (j *Journal, err error) {
	if err := d.ensureExists(readOnly); err != nil {
		return nil, err
	}
	unlock, err := d.lock(readOnly)
	if err != nil {
		return nil, err
	}
	if err = d.ensureJournal(readOnly); err == nil {
		j, err = d.load(readOnly)
	}
	if err != nil {
		return nil, errors.Join(err, unlock())
	}
	j.unlock = unlock
	return j, nil
}

// load always looks read-only first, since a writable Pebble deletes a log that it could not read
// to the end, and any table that a damaged manifest fails to mention.
func (d directory) load(readOnly bool) (*Journal, error) {
	mark, markSlot, err := readMark(d.fs, d.path)
	if err != nil {
		return nil, d.diagnose(err)
	}
	s, err := openStore(d.fs, d.path, readAccess)
	if err != nil {
		return nil, d.diagnose(err)
	}
	j, err := verified(s, mark)
	if err != nil {
		return nil, d.diagnose(err)
	}
	if readOnly {
		return j, nil
	}
	if err := s.close(); err != nil {
		return nil, err
	}
	return d.loadWritable(j.head, markSlot)
}

func (d directory) loadWritable(found head, markSlot int) (*Journal, error) {
	// A draft left beside the mark would one day make a lost mark look like an unfinished creation.
	if err := ignoreAbsent(d.fs.Remove(d.file(draftName))); err != nil {
		return nil, err
	}
	s, err := openStore(d.fs, d.path, writeAccess)
	if err != nil {
		return nil, err
	}
	j, err := verified(s, found)
	if err != nil {
		return nil, err
	}
	if j.mark, err = openMark(d.fs, d.path, markSlot, j.head, s.disk.stop); err != nil {
		return nil, errors.Join(err, s.close())
	}
	j.pending = s.db.NewBatch(pebble.WithMaxRetainedSizeBytes(retainedBatchBytes))
	return j, nil
}

// verified returns a journal on s if its history reaches mark, and otherwise closes s.
func verified(s *store, mark head) (*Journal, error) {
	h, err := s.findHead(mark)
	if err != nil {
		_ = s.close()
		return nil, err
	}
	j := &Journal{store: s}
	j.setHead(h)
	return j, nil
}

// findHead verifies the part of the history that Pebble can lose without noticing: everything
// after the last table that its manifest lists. Pebble itself misses no listed table.
func (s *store) findHead(mark head) (head, error) {
	start, err := s.lastInTables()
	if err != nil {
		return head{}, s.blame(mark.last+1, err)
	}
	if mark.index < start.index {
		start = mark.position
	}
	if start.index == 0 {
		start = origin
	}
	end, err := s.lastBefore(batchSpace.end())
	if err != nil {
		return head{}, s.blame(mark.last+1, err)
	}
	return s.follow(start, max(end.index, mark.index), mark)
}

func (s *store) lastInTables() (last position, err error) {
	levels, err := s.db.SSTables()
	for _, tables := range levels {
		for _, table := range tables {
			if at, err := decodePosition(table.Largest.UserKey); err == nil && at.index > last.index {
				last = at
			}
		}
	}
	return last, err
}

// diagnose turns the reason for refusing a journal into a DamageError that names the earliest
// command in doubt.
func (d directory) diagnose(reason error) error {
	if isCircumstance(reason) {
		return reason
	}
	seq := d.firstUnreadable()
	if damage, ok := errors.AsType[*DamageError](reason); ok {
		// A batch that Pebble has lost track of may still be sound in its file.
		if damage.Seq == seq || damage.Seq < seq && !errors.Is(damage, errMissing) {
			return damage
		}
		reason = damage.Err
	}
	if seq > origin.first {
		reason = fmt.Errorf("%w (commands up to %d are still sound in the files)", reason, seq-1)
	}
	return &DamageError{seq, reason}
}
