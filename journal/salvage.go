package journal

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"iter"
	"maps"
	"math"
	"slices"

	"github.com/cockroachdb/pebble/v2"
)

// Remains is what can still be read in a journal's directory, whatever state it is in.
//
// Salvage reads every table and log once, and keeps only a note of what each holds. The methods
// read the files again, so the directory must stay as it is. Nothing is held open.
type Remains struct {
	dir       directory
	reach     reach  // the furthest that the mark or any record tells of
	status    status // the latest found
	marked    bool
	files     []holding
	runs      []run
	snapshots []snapshotHeader
}

// holding is what one file holds.
type holding struct {
	name       string
	firstIndex uint64 // math.MaxUint64 if it has no entries
	chunks     bool
}

// run is the commands from first up to, but not including, next.
type run struct{ first, next Seq }

// Remnant is a sound entry, and the hash that it stores of the history before it.
type Remnant struct {
	Batch
	Previous [32]byte
}

// Salvage reads the journal in dir, which may be damaged, and changes nothing.
// It returns ErrLocked if a writer has the journal open.
func Salvage(dir string) (*Remains, error) { return salvage(dir, Options{}) }

func salvage(dir string, o Options) (*Remains, error) {
	return inDirectory(dir, o, func(d directory) (*Remains, error) {
		if err := d.ensureExists(true); err != nil {
			return nil, err
		}
		if err := d.ensureJournal(true); err != nil {
			return nil, err
		}
		if d.hasWriter() {
			return nil, ErrLocked
		}
		return d.remains()
	})
}

func (d directory) remains() (*Remains, error) {
	mark, _, err := readMark(d.fs, d.path)
	if isCircumstance(err) {
		return nil, err
	}
	r := &Remains{dir: d, reach: mark, marked: err == nil}
	names, err := d.fs.List(d.path)
	if err != nil {
		return nil, err
	}
	for _, name := range names {
		file := holding{name: name, firstIndex: math.MaxUint64}
		if err := d.survey(name, func(key, value []byte, _ pebble.SeqNum) { r.note(&file, key, value) }); err != nil {
			return nil, err
		}
		r.files = append(r.files, file)
	}
	committed := later(r.reach.committed, r.status.committed)
	if r.status.revision > r.reach.revision {
		r.reach = r.status.reach
	}
	r.reach.committed = committed
	slices.SortFunc(r.files, func(a, b holding) int { return cmp.Compare(a.firstIndex, b.firstIndex) })
	slices.SortFunc(r.runs, func(a, b run) int { return cmp.Compare(a.first, b.first) })
	return r, nil
}

func (r *Remains) note(file *holding, key, value []byte) {
	if entry, err := decodeRecord(key, value); err == nil {
		file.firstIndex = min(file.firstIndex, entry.Index)
		if n := len(r.runs); n == 0 || r.runs[n-1].next != entry.First {
			r.runs = append(r.runs, run{first: entry.First})
		}
		r.runs[len(r.runs)-1].next = entry.next().first
	} else if chunkSpace.holds(key, pairKeySize) {
		file.chunks = true
	} else if s, err := decodeStatus(key, value); err == nil && s.revision > r.status.revision {
		r.status = s
	} else if p, err := decodeCommit(key, value); err == nil {
		r.reach.committed = later(r.reach.committed, p)
	} else if h, err := decodeSnapshotHeader(key, value); err == nil && !slices.Contains(r.snapshots, h) {
		r.snapshots = append(r.snapshots, h)
	}
}

// firstUnreadable returns the first command of which no file holds a sound copy.
func (r *Remains) firstUnreadable() Seq {
	next := r.reach.base.Last + 1
	for _, run := range r.runs {
		if run.first <= next {
			next = max(next, run.next)
		}
	}
	return next
}

// Mark returns the last entry known to have been stored, if the high-water mark is readable.
// After a power cut there may be sound entries beyond it.
func (r *Remains) Mark() (_ Point, ok bool) {
	if !r.marked {
		return Point{}, false
	}
	return r.reach.tail, true
}

// Committed returns the last entry known to have been committed.
func (r *Remains) Committed() Point { return r.reach.committed }

// Replica reports whether the journal was a replica's, as far as anything readable tells.
func (r *Remains) Replica() bool { return r.reach.replica }

// Base returns the base, or zero if nothing readable tells of one.
func (r *Remains) Base() Point { return r.reach.base }

// BaseSnapshot returns the snapshot as of Base, or ErrNoSnapshot if there is no sound one.
func (r *Remains) BaseSnapshot() ([]byte, error) {
	base := r.Base()
	for _, h := range r.snapshots {
		if base.Index == 0 || h.seq != base.Last {
			continue
		}
		state, err := r.chunks(h.generation)
		if err != nil {
			return nil, err
		}
		if uint64(len(state)) >= h.size && checksum(nil, state[:h.size]) == h.checksum {
			return state[:h.size], nil
		}
	}
	return nil, fmt.Errorf("%w: no sound one at the base, command %d", ErrNoSnapshot, base.Last)
}

// chunks joins the latest copy of each chunk. An abandoned attempt may have left more at the end.
func (r *Remains) chunks(generation uint64) (state []byte, _ error) {
	found := map[uint64]dated[[]byte]{}
	for _, file := range r.files {
		if !file.chunks {
			continue
		}
		err := r.dir.survey(file.name, func(key, value []byte, written pebble.SeqNum) {
			if !chunkSpace.holds(key, pairKeySize) || be.Uint64(key[1:]) != generation {
				return
			}
			number := be.Uint64(key[9:])
			if chunk, err := unseal(key, value); err == nil && written >= found[number].written {
				found[number] = dated[[]byte]{bytes.Clone(chunk), written}
			}
		})
		if err != nil {
			return nil, err
		}
	}
	for _, number := range slices.Sorted(maps.Keys(found)) {
		state = append(state, found[number].value...)
	}
	return state, nil
}

type dated[T any] struct {
	value   T
	written pebble.SeqNum
}

// Entries yields every sound entry after Base, in order of index, gaps and all. An error ends the
// sequence; damage is not one.
//
// A replica's files may still hold entries that it replaced. Different entries with one index are
// all yielded, the latest first, and only the hash chain tells which belong to the history.
func (r *Remains) Entries() iter.Seq2[Remnant, error] {
	return func(yield func(Remnant, error) bool) {
		var waiting []dated[Remnant]
		for i, file := range r.files {
			if file.firstIndex == math.MaxUint64 {
				return
			}
			found, err := r.entriesIn(file.name)
			if err != nil {
				yield(Remnant{}, err)
				return
			}
			waiting = inOrder(append(found, waiting...))
			for len(waiting) > 0 && (i == len(r.files)-1 || waiting[0].value.Index < r.files[i+1].firstIndex) {
				if !yield(waiting[0].value, nil) {
					return
				}
				waiting = waiting[1:]
			}
		}
	}
}

func (r *Remains) entriesIn(name string) (found []dated[Remnant], err error) {
	err = r.dir.survey(name, func(key, value []byte, written pebble.SeqNum) {
		if entry, err := decodeRecord(key, value); err == nil && entry.Index > r.reach.base.Index {
			entry.Data = bytes.Clone(entry.Data)
			found = append(found, dated[Remnant]{Remnant{entry.Batch, entry.previous}, written})
		}
	})
	return found, err
}

// inOrder sorts entries and drops all but the latest copy of each.
func inOrder(entries []dated[Remnant]) []dated[Remnant] {
	slices.SortFunc(entries, func(a, b dated[Remnant]) int {
		return cmp.Or(cmp.Compare(a.value.Index, b.value.Index), cmp.Compare(b.written, a.written))
	})
	kept, rivals := entries[:0], 0
	for _, e := range entries {
		if len(kept) > 0 && kept[rivals].value.Index != e.value.Index {
			rivals = len(kept)
		}
		if !slices.ContainsFunc(kept[rivals:], func(k dated[Remnant]) bool { return k.value.same(e.value) }) {
			kept = append(kept, e)
		}
	}
	return kept
}

func (r Remnant) same(other Remnant) bool {
	return r.Term == other.Term && r.First == other.First && r.Count == other.Count &&
		r.Previous == other.Previous && bytes.Equal(r.Data, other.Data)
}

// diagnose turns the reason for refusing a journal into a DamageError that names the earliest
// command in doubt.
func (d directory) diagnose(reason error) error {
	if isCircumstance(reason) {
		return reason
	}
	remains, err := d.remains()
	if err != nil {
		return errors.Join(reason, err)
	}
	seq := remains.firstUnreadable()
	if remains.Replica() {
		seq = min(seq, remains.Committed().Last+1)
	}
	if damage, ok := errors.AsType[*DamageError](reason); ok {
		// A batch that Pebble has lost track of may still be sound in its file.
		if damage.Seq == seq || damage.Seq < seq && !errors.Is(damage, errMissing) {
			return damage
		}
		reason = damage.Err
	}
	if seq > remains.Base().Last+1 {
		reason = fmt.Errorf("%w (commands up to %d are still sound in the files)", reason, seq-1)
	}
	return &DamageError{seq, reason}
}
