package journal

import (
	"errors"
	"fmt"
	"slices"
	"time"
)

const (
	maxCaptures  = 50
	capturePause = 2 * time.Millisecond
	// A race with the writer goes wrong differently each time, and damage always in the same way.
	repeatsOfDamage = 4
)

// openReader opens a journal that a writer may be changing, and takes no lock.
func (d directory) openReader() (*Journal, error) {
	if err := d.ensureJournal(true); err != nil {
		return nil, err
	}
	var last string
	for attempt, repeats := 0, 0; attempt < maxCaptures; attempt++ {
		before := d.glance()
		j, err := d.openStill()
		if err == nil {
			return j, nil
		}
		if !errors.Is(err, errOutrun) {
			if symptom(err) != last {
				last, repeats = symptom(err), 0
			}
			repeats++
			if repeats == repeatsOfDamage || isCircumstance(err) || !d.hasWriter() && d.glance().equal(before) {
				return nil, d.diagnose(err)
			}
		}
		time.Sleep(capturePause)
	}
	if last != "" {
		return nil, fmt.Errorf("%w (the last obstacle: %s)", errOutrun, last)
	}
	return nil, errOutrun
}

// symptom describes a failure without the command number, which may move with the mark.
func symptom(err error) string {
	if damage, ok := errors.AsType[*DamageError](err); ok {
		return damage.Err.Error()
	}
	return err.Error()
}

// glance is enough of a directory to tell whether a writer has been at work in it.
type glance struct {
	mark  reach
	names []string
}

func (d directory) glance() (g glance) {
	g.mark, _, _ = readMark(d.fs, d.path)
	g.names, _ = d.newestFirst()
	return g
}

func (g glance) equal(other glance) bool {
	return g.mark == other.mark && slices.Equal(g.names, other.names)
}

// openStill reads the mark first, so that the capture must reach it.
func (d directory) openStill() (*Journal, error) {
	mark, _, err := readMark(d.fs, d.path)
	if err != nil {
		return nil, err
	}
	s := d.newStill(mark.base)
	if err := s.capture(); err != nil {
		return nil, errors.Join(err, s.release())
	}
	j, err := directory{s, d.path, d.small}.verified(readAccess, mark)
	if err != nil {
		_ = s.release()
		return nil, err
	}
	j.unlock = s.release
	if err = s.settle(j.store.db); err == nil {
		err = d.withholdUnsynced(j)
	}
	if err != nil {
		_ = j.Close()
		return nil, err
	}
	return j, nil
}

// withholdUnsynced hides from j what a live writer has written but not yet seen synced, since a
// power cut could still undo it. Without a writer the mark may lag, and says nothing of the kind.
func (d directory) withholdUnsynced(j *Journal) error {
	if !d.hasWriter() {
		return nil
	}
	mark, _, err := readMark(d.fs, d.path)
	v := j.current()
	switch {
	case err != nil || mark.committed.Index >= v.committed.Index:
		return err
	case mark.committed.Index < v.base.Index:
		return errOutrun
	}
	v.committed, v.tail = mark.committed, mark.committed
	j.show(v.status)
	return nil
}
