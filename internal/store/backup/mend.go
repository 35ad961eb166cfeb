package backup

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"math"

	"github.com/tenor/tenor/internal/store/epoch"
	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/sequencer"
)

// Repair is a new journal that can be made from a damaged one, which is only ever read.
type Repair struct {
	// Kept is its last command, and KeptTime that command's time if it is known.
	Kept     journal.Seq
	KeptTime sequencer.Time
	// Known is the last command that the damaged journal is known to have held.
	Known journal.Seq
	// Borrowed counts the commands that only the source has.
	Borrowed int
	// Unmarked says that the high-water mark is lost, so that there may have been commands after Known.
	Unmarked bool
	// Replica says that the damaged journal was a cluster node's. The new one is a single node's.
	Replica bool
	// CutShort is set if clients may know more than the new journal holds, so that it needs a new epoch.
	CutShort epoch.Cause

	dir       string
	remains   *journal.Remains
	source    Source
	progress  Progress
	base, end journal.Point
}

// Mend finds how to make the whole of a damaged journal's history, with a source or without, or says what is missing.
func Mend(ctx context.Context, damaged string, source Source, progress Progress) (*Repair, error) {
	r, s, err := examine(ctx, damaged, source, progress)
	if err != nil {
		return nil, err
	}
	switch {
	case s.conflict != 0 && (r.Unmarked || !s.vouched):
		return nil, errAnotherHistory(s.conflict)
	case s.misses && s.borrowed > 0:
		return nil, errAnotherHistory(s.at.Last)
	case r.Kept < r.Known || s.misses || s.disowned:
		last := r.Known
		if s.resumes > r.Kept+1 {
			last = s.resumes - 1
		}
		err := fmt.Errorf("commands %d to %d are missing, of the %d that the journal held", r.Kept+1, last, r.Known)
		if source == nil {
			return nil, fmt.Errorf("%w: give a backup, an archive or a replica's directory with --from", err)
		}
		return nil, errors.Join(fmt.Errorf("%w, and the source has commands %d to %d", err, source.Base().Last+1, source.Last()), s.unreadable)
	}
	if r.Unmarked || r.Replica || source != nil && source.Last() > r.Kept {
		r.CutShort = epoch.Mend
	} else if r.CutShort, err = epoch.Signed(damaged); err != nil {
		return nil, err
	}
	return r, r.refuseMismatch(ctx)
}

func errAnotherHistory(seq journal.Seq) error {
	return fmt.Errorf("the source holds another history than the damaged journal: they differ at command %d or before", seq)
}

// Cut finds the longest sound beginning of a damaged journal.
func Cut(ctx context.Context, damaged string, progress Progress) (*Repair, error) {
	r, _, err := examine(ctx, damaged, nil, progress)
	if err != nil {
		return nil, err
	}
	r.CutShort = epoch.Cut
	return r, r.refuseMismatch(ctx)
}

// trial is a stitching that wrote nothing.
type trial struct {
	stitcher
	// vouched says that the history passed through the mark, and misses that it passed by a recorded point.
	vouched, misses bool
}

func examine(ctx context.Context, damaged string, source Source, progress Progress) (*Repair, *trial, error) {
	remains, err := journal.Salvage(damaged)
	if err != nil {
		return nil, nil, err
	}
	mark, marked := remains.Mark()
	r := &Repair{
		Known: max(mark.Last, remains.Committed().Last), Unmarked: !marked, Replica: remains.Replica(),
		dir: damaged, remains: remains, source: source, progress: progress,
	}
	if r.base, err = chooseBase(remains, source); err != nil {
		return nil, nil, err
	}
	t := &trial{stitcher: stitcher{remains: remains, source: source}, vouched: marked && mark == r.base}
	if err := r.try(ctx, t, mark); err != nil {
		return nil, nil, err
	}
	r.Kept, r.Known, r.Borrowed = r.end.Last, max(r.Known, t.furthest, t.at.Last), t.borrowed
	return r, t, nil
}

// try stitches as far as the history goes, and sets end to the last point that can be trusted.
func (r *Repair) try(ctx context.Context, t *trial, mark journal.Point) error {
	var timeBefore sequencer.Time
	for b, err := range t.entries(ctx, r.base, r.limit(mark)) {
		if err != nil {
			return err
		}
		if timeBefore = r.KeptTime; b.Count > 0 {
			if r.KeptTime, err = lastTime(b); err != nil {
				return err
			}
		}
		r.report(t.at.Last)
		t.vouched = t.vouched || t.at == mark
		for _, recorded := range []journal.Point{mark, r.remains.Committed(), r.remains.Base()} {
			t.misses = t.misses || t.at.Index == recorded.Index && t.at != recorded
		}
		// Past the mark only the damaged journal's own entries show that there was more.
		if t.misses || t.vouched && !t.remnants.ok {
			break
		}
	}
	if r.end = t.at; t.misses || t.disowned && t.at != mark {
		r.end, r.KeptTime = t.before, timeBefore
	}
	return nil
}

// limit returns the last entry that can belong. Beyond its mark a replica's files may hold entries that it replaced.
func (r *Repair) limit(mark journal.Point) uint64 {
	if r.Replica && !r.Unmarked || !r.Unmarked && mark == r.base && !hasAny(r.remains.Entries()) {
		return mark.Index
	}
	return math.MaxUint64
}

func hasAny(remnants iter.Seq2[journal.Remnant, error]) bool {
	for _, err := range remnants {
		return err == nil // stitching will meet an error again
	}
	return false
}

func (r *Repair) report(at journal.Seq) {
	if r.progress != nil {
		r.progress(at, r.Known)
	}
}

func lastTime(b journal.Batch) (at sequencer.Time, err error) {
	commands, err := commandsOf(b)
	for record := range commands.Records() {
		at = record.Time
	}
	return at, err
}

// chooseBase keeps the damaged journal's base if the snapshot there can be had, and otherwise goes back to the source's.
func chooseBase(remains *journal.Remains, source Source) (journal.Point, error) {
	base := remains.Base()
	if base.Index == 0 {
		return base, nil
	}
	_, err := remains.BaseSnapshot()
	switch {
	case !errors.Is(err, journal.ErrNoSnapshot):
		return base, err
	case source == nil || source.Base().Index > base.Index || source.Committed().Index < base.Index:
		return base, fmt.Errorf("the journal starts after command %d, and its snapshot there is lost: mend it from an archive or a backup that reaches that command", base.Last)
	}
	if found, err := source.PointAt(base.Index); err != nil || found != base {
		return base, cmp.Or(err, errAnotherHistory(base.Last))
	}
	if _, err := source.Snapshot(base.Last); err == nil || errors.Is(err, journal.ErrNewerFormat) {
		return base, err
	}
	return source.Base(), nil
}

// Build writes the new journal in dir.
func (r *Repair) Build(ctx context.Context, dir string, refused ...journal.Seq) (_ Built, err error) {
	p := plan{base: r.base, entries: r.entries(ctx), keepers: []keepsakes{baseKeeper{r.remains}}, refused: refused, cutShort: r.CutShort}
	if r.source != nil {
		p.keepers = append(p.keepers, r.source)
	}
	// If the damage is deep in the history the journal still opens, and its checkpoints are witnesses too.
	if j, err := journal.Open(r.dir, journal.Options{ReadOnly: true}); err == nil {
		defer func() { _ = j.Close() }()
		p.keepers = append(p.keepers, j)
	}
	return build(ctx, dir, p)
}

func (r *Repair) entries(ctx context.Context) iter.Seq2[journal.Batch, error] {
	return func(yield func(journal.Batch, error) bool) {
		s := stitcher{remains: r.remains, source: r.source}
		for b, err := range s.entries(ctx, r.base, r.end.Index) {
			if r.report(s.at.Last); !yield(b, err) || err != nil {
				return
			}
		}
		if s.at != r.end {
			yield(journal.Batch{}, fmt.Errorf("%s reads differently the second time: check its disk, and work from a copy", r.dir))
		}
	}
}

// baseKeeper offers the one snapshot that remains can give.
type baseKeeper struct{ *journal.Remains }

func (baseKeeper) Checkpoints(journal.Seq) iter.Seq2[journal.Checkpoint, error] {
	return func(func(journal.Checkpoint, error) bool) {}
}

func (baseKeeper) Snapshots() ([]journal.Seq, error) { return nil, nil }

func (k baseKeeper) Snapshot(seq journal.Seq) ([]byte, error) {
	if seq != k.Base().Last {
		return nil, journal.ErrNoSnapshot
	}
	return k.BaseSnapshot()
}
